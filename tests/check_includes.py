#!/usr/bin/env python3
"""Fails if a file under src/ includes one from a folder that it must not know."""
import re
import sys
from pathlib import Path

SOURCES = Path(__file__).resolve().parents[1] / "src"
MAY_INCLUDE: dict[str, set[str]] = {
    "base": set(),
    "io": {"base"},
    "match": {"base", "io"},
    "sequence": {"base", "io", "match"},
    "report": {"base", "io"},
    "search": {"base", "io", "match", "sequence", "report"},
    "overlap": {"base", "io", "match", "sequence", "report"},
    "cli": {"base", "io", "match", "sequence", "report", "search", "overlap"},
}


def violations() -> list[str]:
    found = []
    for path in sorted([*SOURCES.rglob("*.h"), *SOURCES.rglob("*.cc")]):
        name = path.relative_to(SOURCES)
        folder = name.parts[0]
        for included in re.findall(r'^\s*#\s*include\s+"([^"]+)"', path.read_text(), re.MULTILINE):
            if included.split("/")[0] not in MAY_INCLUDE[folder] | {folder, "hwy"}:
                found.append(f"src/{name}: {folder} must not include {included}")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(violations()) or 0)
