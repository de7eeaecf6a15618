"""Progress of long loops. Silent unless the command line installs a reporter."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

reporter: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("reporter", default=None)


def tracked(items: Iterable[T], label: str, total: int) -> Iterator[T]:
    """Yield the items and report (label, done, total). A loop within this one stays silent."""
    report = reporter.get()
    if report is None or total < 2:
        yield from items
        return
    reporter.set(None)
    try:
        for done, item in enumerate(items):
            report(label, done, total)
            yield item
    finally:
        reporter.set(report)
        report(label, total, total)
