"""Describes the hardware, and the versions of dmgrep's peers."""
import os
import re
from pathlib import Path

from bench import Bench, table

PEERS = ("grep ripgrep ugrep libhyperscan-dev mawk miller jq seqkit bbmap bowtie cutadapt e-mem similarity-tester "
         "zstd")


def field(text: str, name: str) -> str:
    found = re.search(f'^{name}\\s*[:=]\\s*"?([^"\\n]*)', text, re.MULTILINE)
    return found[1] if found else "unknown"


def describe(bench: Bench) -> str:
    cpu = Path("/proc/cpuinfo").read_text()
    cache = int(bench.run("getconf LEVEL2_CACHE_SIZE").output.strip() or 0) // 1024
    processor = (f"{field(cpu, 'model name')} (family {field(cpu, 'cpu family')}, model {field(cpu, 'model')}, "
                 f"{cache} KiB of L2)")
    gibibytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    simd = field(bench.ours("--stats needle tiny.txt", None).errors, "simd")
    versions = bench.run(f"dpkg-query -W -f '${{Package}} ${{source:Upstream-Version}}\\n' {PEERS}").output
    return table(["", "measured with"], [
        ["machine", f"{processor}, {len(os.sched_getaffinity(0))} cores, {gibibytes:.0f} GiB, {simd}"],
        ["system", field(Path("/etc/os-release").read_text(), "PRETTY_NAME")],
        ["program", f"{bench.ours('--version', None).output.strip()}, workload seed {bench.workloads.seed}"],
        ["peers", ", ".join(versions.splitlines())],
    ])
