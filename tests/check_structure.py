#!/usr/bin/env python3
"""Fails if a file under src/ includes one from a folder that it must not know, if two types share a name, if
what only Linux has is used outside src/platform/linux, if std::call_once is used, or if a constant is unused."""
import re
import sys
from pathlib import Path

SOURCES = Path(__file__).resolve().parents[1] / "src"
MAY_INCLUDE: dict[str, set[str]] = {
    "platform": set(),
    "base": set(),
    "run": {"base"},
    "io": {"base", "run"},
    "record": {"base", "run", "io"},
    "match": {"base", "run", "io", "record"},
    "sequence": {"base", "run", "io", "record", "match"},
    "report": {"base", "io"},
    "driver": {"base", "run", "io", "report"},
    "search": {"base", "run", "io", "record", "match", "sequence", "report", "driver"},
    "overlap": {"base", "run", "io", "record", "report", "driver"},
    "cli": {"base", "run", "io", "record", "match", "report", "driver", "search", "overlap"},
}
LINUX_ONLY = re.compile(r'<(linux/|malloc\.h|sys/(vfs|xattr|epoll|prctl))|"/(proc|sys)/|'
                        r"\b(mremap|MADV_\w+|O_TMPFILE|pipe2|memrchr|mallopt|sched_\w+|st_mtim|\w+_np)\b")


def wrong_includes(paths: list[Path]) -> list[str]:
    found = []
    for path in paths:
        name = path.relative_to(SOURCES)
        folder = name.parts[0]
        for included in re.findall(r'^\s*#\s*include\s+"([^"]+/[^"]+)"', path.read_text(), re.MULTILINE):
            if included.split("/")[0] not in MAY_INCLUDE[folder] | {folder, "platform", "hwy"}:
                found.append(f"src/{name}: {folder} must not include {included}")
    return found


def unportable_names(paths: list[Path]) -> list[str]:
    return [f"{path}: {found[0]} belongs in src/platform/linux" for path in paths
            if path.parent != SOURCES / "platform/linux" for found in LINUX_ONLY.finditer(path.read_text())]


def unsafe_calls(paths: list[Path]) -> list[str]:
    return [f"{path}: an exception cannot pass std::call_once; use base/once.h" for path in paths
            if "std::call_once" in path.read_text()]


def clashing_types(paths: list[Path]) -> list[str]:
    """The linker would silently give one of them the other's inline members."""
    found = []
    homes: dict[str, Path] = {}
    for path in paths:
        text = re.sub(r"(?ms)^namespace \{$.*?^\}  // namespace$", "", path.read_text())
        for name in re.findall(r"(?m)^(?:class|struct|enum class) (\w+)\b(?!::|;)", text):
            if homes.setdefault(name, path) != path:
                found.append(f"{name} is defined in both {homes[name]} and {path}")
    return found


def unused_constants(paths: list[Path]) -> list[str]:
    """Compilers warn of these only in a file that is compiled on its own."""
    found = []
    for path in paths:
        text = path.read_text() if path.suffix == ".cc" else ""
        for name in re.findall(r"(?m)^(?:static )?const(?:expr)? [^=(]*?(\w+)(?:\[\w*\])? =", text):
            if len(re.findall(rf"\b{name}\b", text)) == 1:
                found.append(f"{path}: {name} is unused")
    return found


if __name__ == "__main__":
    sources = sorted([*SOURCES.rglob("*.h"), *SOURCES.rglob("*.cc")])
    checks = [wrong_includes, unportable_names, unsafe_calls, clashing_types, unused_constants]
    sys.exit("\n".join(fault for check in checks for fault in check(sources)) or 0)
