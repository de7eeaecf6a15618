"""Timing and the checks that every benchmark shares."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

T = TypeVar("T")

COMMAND = str(Path(sys.executable).with_name("pinet-spice"))
PAPER = {"source": 50, "load": 100, "phase": -22.5, "freq": 3.25e9, "band": (2.5e9, 4e9)}
PAPER_FLAGS = ["--load", "100", "--phase", "-22.5", "--freq", "3.25GHz", "--band", "2.5GHz:4GHz"]


def timed(job: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The shortest time in seconds, and the job's result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = job()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def in_turns(
    ours: Callable[[], T], peer: Callable[[], T], repeats: int
) -> tuple[float, float, T, T]:
    """The shortest time of each and their results. Taking turns shares the machine's moods."""
    rounds = [(timed(ours), timed(peer)) for _ in range(repeats)]
    (_, our_result), (_, peer_result) = rounds[-1]
    return min(r[0][0] for r in rounds), min(r[1][0] for r in rounds), our_result, peer_result


def run_process(command: Sequence[str]) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def require_equal(what: str, ours: ArrayLike, peer: ArrayLike, tolerance: float) -> None:
    difference = np.abs(np.asarray(ours) - np.asarray(peer)).max()
    if not difference <= tolerance:
        raise SystemExit(f"{what}: the results differ by {difference:.3g}, so no time counts.")


def duration(seconds: float) -> str:
    scale, unit = next(
        (s, u) for s, u in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")) if seconds >= s
    )
    return f"{seconds / scale:.3g} {unit}"
