"""Progress on standard error: a bar on a terminal, and an occasional line in a log."""

import sys
import time
from typing import Any

_QUIET_START_S = 0.5
_LOG_INTERVAL_S = 2.0


class ProgressBar:
    def __init__(self) -> None:
        self._due = 0.0
        self._bar: Any = None

    def __call__(self, label: str, done: int, total: int) -> None:
        if done == total:
            self.close()
        elif done == 0:
            self._due = time.monotonic() + _QUIET_START_S
        elif time.monotonic() >= self._due:
            if sys.stderr.isatty():
                self._draw(label, done, total)
            else:
                print(f"{label}: {done}/{total} ({done / total:.0%})", file=sys.stderr, flush=True)
                self._due = time.monotonic() + _LOG_INTERVAL_S

    def _draw(self, label: str, done: int, total: int) -> None:
        if self._bar is None:
            from rich.console import Console
            from rich.progress import Progress

            self._bar = Progress(console=Console(stderr=True), transient=True)
            self._bar.add_task(label, total=total)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=done)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None
