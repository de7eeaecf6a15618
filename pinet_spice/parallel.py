"""Spread a long loop over the processor's cores. Only the command does: forking is no way for a
library to treat the program that hosts it."""

import contextlib
import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, BinaryIO, NoReturn, TypeVar

T = TypeVar("T")
U = TypeVar("U")

may_fork: ContextVar[bool] = ContextVar("may_fork", default=False)
_MOST_PROCESSES = 8


def mapped(function: Callable[[T], U], items: Sequence[T], least_each: int) -> Iterator[U]:
    """As `map`. A process is worth starting for `least_each` items."""
    count = 0
    if may_fork.get() and sys.platform == "linux":
        count = min(len(os.sched_getaffinity(0)), _MOST_PROCESSES, len(items) // least_each)
    with contextlib.ExitStack() as stack:
        pipes: list[BinaryIO] = []
        with contextlib.suppress(OSError):
            for first in range(count if count > 1 else 0):
                pipes.append(_start(function, items[first::count], pipes, stack))
        for index, item in enumerate(items):
            found: tuple[U, ...] = ()
            if pipes and index % count < len(pipes):
                with contextlib.suppress(EOFError, pickle.UnpicklingError):
                    found = (pickle.load(pipes[index % count]),)
            # Whatever stopped a child happens again here, where it can be reported.
            yield found[0] if found else function(item)


def _start(
    function: Callable[[T], Any],
    items: Sequence[T],
    others: list[BinaryIO],
    stack: contextlib.ExitStack,
) -> BinaryIO:
    reading, writing = os.pipe()
    pipe = stack.enter_context(os.fdopen(reading, "rb"))
    with os.fdopen(writing, "wb") as channel:
        widen(channel)
        if (child := os.fork()) == 0:
            _serve(function, items, channel, [pipe, *others])
    stack.callback(os.waitpid, child, 0)
    stack.callback(os.kill, child, signal.SIGKILL)
    return pipe


def _serve(
    function: Callable[[T], Any], items: Sequence[T], channel: BinaryIO, foreign: list[BinaryIO]
) -> NoReturn:
    """It ends in silence, also when its pipe breaks because the parent is gone."""
    try:
        may_fork.set(False)
        for pipe in foreign:
            pipe.close()
        for item in items:
            channel.write(pickle.dumps(function(item)))
            channel.flush()
    finally:
        os._exit(0)


def widen(pipe: Any) -> None:
    """Where the system allows it, a whole message fits the pipe and crosses in one step."""
    with contextlib.suppress(ImportError, AttributeError, OSError):
        import fcntl

        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)
