"""Runs and times shell commands among the workloads, and checks what they print."""
import hashlib
import json
import math
import os
import re
import shlex
import subprocess
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Optional, Sequence

from workloads import Workloads

RUNS = 5
SLOW_SECONDS = 2  # a command slower than this is run once
PEER_PATIENCE_SECONDS = 40
TIMED_OUT = 124  # the exit status of timeout(1)
ANSWERS = f"{shlex.quote(sys.executable)} {shlex.quote(str(Path(__file__).resolve().with_name('answers.py')))}"


class CommandFailed(Exception):
    pass


@dataclass
class Result:
    seconds: float
    mebibytes: float
    output: str
    errors: str
    finished: bool = True

    def stat(self, key: str) -> float:
        """A figure that --stats printed."""
        return float(re.findall(f"^{key}: (.*)$", self.errors, re.MULTILINE)[0])

    def time(self) -> str:
        return f"{figure(self.seconds)} s" if self.finished else f"over {PEER_PATIENCE_SECONDS} s"

    def memory(self) -> str:
        return f"{self.mebibytes:.0f} MiB" if self.finished else "-"

    def over(self, other: "Result") -> str:
        return f"{'' if self.finished else 'over '}{figure(self.seconds / other.seconds)}x"


def median(runs: Sequence[Result]) -> Result:
    return sorted(runs, key=lambda run: run.seconds)[(len(runs) - 1) // 2]


def figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def code(command: str) -> str:
    """For a table cell: the command, without the pipe that only counts or trims its output."""
    return f"`{command.split(' | ')[0]}`"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


class Bench:
    def __init__(self, dmgrep: Path, workloads: Workloads, reuse_peers: bool) -> None:
        self.dmgrep = dmgrep
        self.workloads = workloads
        self.folder = workloads.folder
        self.reuse_peers = reuse_peers
        self.faults: list[str] = []
        self.environment = {**os.environ, "PATH": f"{dmgrep.parent}:{os.environ['PATH']}"}  # it is its own peer too
        self.timed: dict[tuple[str, str], Result] = {}

    def run(self, command: str, simd: str = "", patience: Optional[int] = None) -> Result:
        """One run. The peak memory is that of the pipeline's first command."""
        self.workloads.provide(command)
        limit = f"timeout {patience} " if patience else ""
        start = time.perf_counter()
        done = subprocess.run(["bash", "-o", "pipefail", "-c", f"{limit}/usr/bin/time -qo peak -f %M {command}"],
                              cwd=self.folder, capture_output=True, text=True, stdin=subprocess.DEVNULL,
                              env={**self.environment, "LC_ALL": "C", "DMGREP_SIMD": simd, "GOMAXPROCS": "1"})
        seconds = time.perf_counter() - start
        if patience and done.returncode == TIMED_OUT:
            return Result(patience, 0, "", "", finished=False)
        if done.returncode not in (0, 1):  # 1 is "nothing found", which the answer's check judges
            raise CommandFailed(f"exit {done.returncode} from {command}: {done.stderr[-300:]}")
        return Result(seconds, int((self.folder / "peak").read_text()) / 1024, done.stdout, done.stderr)

    def seconds(self, command: str, output: str, patience: Optional[float]) -> float:
        """One run in a UTF-8 locale and without a shell, for times of milliseconds. Infinite if it is stopped."""
        self.workloads.provide(command)
        with open(self.folder / output, "wb") as out:
            start = time.perf_counter()
            done = subprocess.run(["timeout", f"{patience or 0:.3f}", *shlex.split(command)], cwd=self.folder,
                                  stdout=out, stderr=subprocess.PIPE, env={**os.environ, "LC_ALL": "C.UTF-8"})
        if done.returncode in (0, 1):
            return time.perf_counter() - start
        if patience:  # a peer may also refuse a large list
            return math.inf
        raise CommandFailed(f"exit {done.returncode} from {command}: {done.stderr[-300:]!r}")

    def time(self, command: str, simd: str = "", patience: Optional[int] = None) -> Result:
        if (command, simd) not in self.timed:
            print(f"timing {command}", file=sys.stderr, flush=True)
            result = self.run(command, simd, patience)
            if result.seconds <= SLOW_SECONDS:
                result = median([self.run(command, simd) for _ in range(RUNS)])
            self.timed[command, simd] = result
        return self.timed[command, simd]

    def ours(self, arguments: str, answer: Optional[str], simd: str = "") -> Result:
        result = self.time(f"{shlex.quote(str(self.dmgrep))} -j1 {arguments}", simd)
        if answer is not None:
            self.check(f"dmgrep {arguments}", result.output, answer)
        return result

    def in_turn(self, variants: Sequence[str], answer: Optional[str]) -> list[Result]:
        """Times dmgrep with each of `variants` in rotation, so that a drift in the machine's speed hits all alike."""
        print(f"timing {' against '.join(variants)}", file=sys.stderr, flush=True)
        rounds = [[self.run(f"{shlex.quote(str(self.dmgrep))} {arguments}") for arguments in variants]
                  for _ in range(1 + RUNS)]
        results = [median(runs) for runs in zip(*rounds[1:])]
        if answer is not None:
            for arguments, result in zip(variants, results):
                self.check(f"dmgrep {arguments}", result.output, answer)
        return results

    def check(self, subject: str, got: str, want: str) -> None:
        if got != want:
            self.faults.append(f"WRONG ANSWER from {subject}: {got[:80]!r}, not {want[:80]!r}")

    def peer(self, command: str) -> Result:
        kept = self.kept(command)
        if self.reuse_peers and kept and kept.seconds > SLOW_SECONDS:
            return kept
        return self.keep(command, self.time(command, patience=PEER_PATIENCE_SECONDS))

    def answer(self, command: str) -> str:
        """What an independent command prints. It is worked out once for each set of workloads."""
        kept = self.kept(command)
        return (kept if kept and kept.finished else self.keep(command, self.run(command))).output

    def kept_path(self, command: str) -> Path:
        return self.folder / f"kept-{hashlib.sha256(command.replace(ANSWERS, '').encode()).hexdigest()[:16]}.json"

    def kept(self, command: str) -> Optional[Result]:
        path = self.kept_path(command)
        return Result(**json.loads(path.read_text())) if path.exists() else None

    def keep(self, command: str, result: Result) -> Result:
        if result.finished or not self.kept(command):
            self.kept_path(command).write_text(json.dumps(asdict(result)))
        return result
