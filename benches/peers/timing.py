"""Times whole processes, and work in this one."""

import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
Command = Sequence[str | Path]
NO_INPUT = Path("/dev/null")


@dataclass
class Cost:
    seconds: float
    megabytes: float | None = None


def run(command: Command, stdin: Path = NO_INPUT, times: int = 3, *, self_timed: bool = False) -> Cost:
    """The fastest of some runs. What the command prints is left in the file `stdout`.

    A self-timed command prints its own seconds last, and they count instead of the whole process's.
    """
    costs = []
    for _ in range(times):
        with stdin.open("rb") as source, open("stdout", "wb") as sink:
            began = time.perf_counter()
            measured: Command = ["/usr/bin/time", "-q", "-f", "%M", "-o", "peak", *command]
            subprocess.run(measured, stdin=source, stdout=sink, check=True)
            seconds = time.perf_counter() - began
        if self_timed:
            seconds = float(Path("stdout").read_bytes().split()[-1])
        costs.append(Cost(seconds, int(Path("peak").read_text()) / 1024))
    return min(costs, key=lambda cost: cost.seconds)


def timed(work: Callable[[], T]) -> tuple[Cost, T]:
    """The better of two runs in this process, so that a peer is not charged for starting Python."""
    seconds = []
    for _ in range(2):
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
    return Cost(min(seconds)), result
