"""Worker processes: started on demand, watched by a time limit, reused, and always reaped."""

from __future__ import annotations

import atexit
import contextlib
import json
import math
import os
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pinet_spice.errors import NetlistRejected, SimulatorError
from pinet_spice.parallel import widen

if TYPE_CHECKING:
    from pinet_spice.model.arrays import Array

WORKER_SCRIPT = Path(__file__).with_name("worker.py")
DEFAULT_TIMEOUT_S = 30.0
# ngspice keeps a little memory from every circuit, so a worker retires after this many decks.
DECKS_PER_WORKER = 400
_DECKS_AHEAD = 4
_WATCH_INTERVAL_S = 0.25
_INSTALL = (
    "Install it with `sudo apt-get install ngspice libngspice0` (Debian, Ubuntu) or "
    "`brew install ngspice libngspice` (Homebrew), or set NGSPICE_LIBRARY_PATH to the library."
)


class Deck(NamedTuple):
    """`sweeps` are (points, low, high), and `vectors` the nodes to read."""

    deck: str
    sweeps: tuple[tuple[int, float, float], ...]
    vectors: list[str]


class Reply(NamedTuple):
    """`voltages` is (vectors, freq), with the sweeps one after another."""

    simulator: str
    freq: Array
    voltages: Array
    messages: list[str]


class _Worker:
    def __init__(self) -> None:
        environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        environment["PYTHONPATH"] = os.pathsep.join(os.path.abspath(p) for p in sys.path if p)
        library = environment.get("NGSPICE_LIBRARY_PATH", "")
        if os.path.exists(library):
            environment["NGSPICE_LIBRARY_PATH"] = os.path.abspath(library)
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", str(WORKER_SCRIPT)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=environment,
                start_new_session=True,
            )
        except OSError as error:
            raise SimulatorError(f"the simulator could not be started: {error}") from None
        widen(self.process.stdout)
        self.owner = os.getpid()
        self.sent = 0
        self.timed_out = False
        self.deadline = math.inf
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while self.process.returncode is None:
            time.sleep(_WATCH_INTERVAL_S)
            if time.monotonic() > self.deadline:
                self.timed_out = True
                self.process.kill()

    @contextlib.contextmanager
    def _time_limit(self) -> Iterator[None]:
        self.deadline = time.monotonic() + _timeout()
        try:
            yield
        finally:
            self.deadline = math.inf

    def send(self, deck: Deck) -> None:
        assert self.process.stdin is not None
        self.sent += 1
        # A worker that is gone says why in `receive`.
        with self._time_limit(), contextlib.suppress(OSError):
            self.process.stdin.write(json.dumps(deck._asdict()).encode() + b"\n")
            self.process.stdin.flush()

    def receive(self, deck: Deck) -> Reply:
        # Not at the top: `warm_up` runs first, and the worker loads while numpy does.
        import numpy as np

        assert self.process.stdout is not None
        with self._time_limit():
            line = self.process.stdout.readline()
            header: dict[str, Any] = json.loads(line) if line.endswith(b"\n") else {"bytes": -1}
            payload = self.process.stdout.read(max(header["bytes"], 0))
        if len(payload) != header["bytes"]:
            raise SimulatorError(self._cause_of_death())
        if "missing" in header:
            chosen = os.environ.get("NGSPICE_LIBRARY_PATH")
            where = f" at NGSPICE_LIBRARY_PATH={chosen}" if chosen else ""
            raise SimulatorError(f"the ngspice library was not found{where}.\n{_INSTALL}")
        if "broken" in header:
            raise SimulatorError(f"ngspice could not be started ({header['broken']}).\n{_INSTALL}")
        if "rejected" in header:
            output = "".join(f"\n  {line}" for line in header["messages"][:12])
            raise NetlistRejected(f"ngspice could not solve the circuit. It said:{output}")
        rows = len(deck.vectors) + 1
        sweeps = np.split(np.frombuffer(payload, complex), np.cumsum(header["points"])[:-1] * rows)
        table = np.hstack([sweep.reshape(rows, -1) for sweep in sweeps])
        return Reply(f"ngspice {header['version']}", table[0].real, table[1:], header["messages"])

    def _cause_of_death(self) -> str:
        if self.timed_out:
            return (
                f"ngspice did not answer within {_timeout():g} s and was stopped.\n"
                "For a very large circuit, set PINET_SPICE_TIMEOUT to more seconds."
            )
        self.close()
        code = self.process.returncode
        how = f"killed by signal {-code}" if code < 0 else f"exit status {code}"
        return f"ngspice died ({how}).\nRun the command again; if it recurs, reinstall ngspice."

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with contextlib.suppress(OSError):
                assert pipe is not None
                pipe.close()


def _timeout() -> float:
    with contextlib.suppress(ValueError):
        seconds = float(os.environ.get("PINET_SPICE_TIMEOUT", ""))
        if 0 < seconds < math.inf:
            return min(seconds, 1e6)
    return DEFAULT_TIMEOUT_S


# Each job takes a worker for itself, so threads never share one. Deque operations are atomic.
_idle: deque[_Worker] = deque()


def _acquire() -> _Worker:
    with contextlib.suppress(IndexError):
        while True:
            worker = _idle.pop()
            if worker.owner != os.getpid():
                continue
            if worker.process.poll() is None:
                return worker
            worker.close()
    return _Worker()


def warm_up() -> None:
    """Start a worker now, so that it loads ngspice while the design is being sized."""
    with contextlib.suppress(SimulatorError):
        _idle.append(_acquire())


@atexit.register
def shut_down() -> None:
    with contextlib.suppress(IndexError):
        while True:
            worker = _idle.pop()
            if worker.owner == os.getpid():
                worker.close()


def run_decks(decks: Iterable[Deck]) -> Generator[Reply | NetlistRejected, None, None]:
    """One answer for each deck, in order. The worker simulates while the caller works on."""
    upcoming = iter(decks)
    waiting: deque[Deck] = deque()
    worker, unanswered = None, 0
    try:
        while True:
            while len(waiting) <= _DECKS_AHEAD and (deck := next(upcoming, None)):
                waiting.append(deck)
            if not waiting:
                return
            worker = worker or _acquire()
            while unanswered < len(waiting) and worker.sent < DECKS_PER_WORKER:
                unanswered += 1
                worker.send(waiting[unanswered - 1])
            answer: Reply | NetlistRejected
            try:
                answer = worker.receive(waiting.popleft())
            except NetlistRejected as error:
                answer = error
            unanswered -= 1
            # After an error, ngspice's state cannot be trusted.
            spent = worker.sent >= DECKS_PER_WORKER and not unanswered
            if spent or isinstance(answer, NetlistRejected):
                worker.close()
                worker, unanswered = None, 0
            yield answer
    finally:
        if worker is not None and (unanswered or _idle):
            worker.close()
        elif worker is not None:
            _idle.append(worker)
