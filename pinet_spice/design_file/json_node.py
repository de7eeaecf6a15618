"""Checked access to a JSON document."""

import hashlib
import json
import re
from typing import Any

from pinet_spice.errors import InputError
from pinet_spice.notation import quoted

Document = dict[str, Any]

_REQUIRED: Any = object()


def digest(value: Any) -> str:
    """The same however an editor or another program spells the JSON."""
    canonical = json.loads(json.dumps(value), parse_int=float)
    return hashlib.sha256(json.dumps(canonical, sort_keys=True).encode()).hexdigest()[:16]


class Node:
    """A JSON value that knows its place in the document, for messages."""

    def __init__(self, value: Any, place: str) -> None:
        self.value, self.place = value, place

    def wrong(self, expected: str) -> InputError:
        found = "missing" if self.value is None else quoted(self.value)
        return InputError(f"{self.place or 'the document'} is {found}, and must be {expected}")

    def __getitem__(self, key: str) -> "Node":
        if not isinstance(self.value, dict | None):
            raise self.wrong("an object")
        return Node((self.value or {}).get(key), f"{self.place}.{key}".lstrip("."))

    def items(self, least: int, most: int) -> list["Node"]:
        if not (isinstance(self.value, list) and least <= len(self.value) <= most):
            raise self.wrong(f"a list of {least if least == most else f'{least} to {most}'} items")
        return [Node(item, f"{self.place}[{index}]") for index, item in enumerate(self.value)]

    def each(self, most: int) -> list["Node"]:
        """The items of a list that may be absent."""
        return [] if self.value is None else self.items(0, most)

    def number(self, low: float = 1e-30, high: float = 1e30, default: Any = _REQUIRED) -> Any:
        if self.value is None and default is not _REQUIRED:
            return default
        if type(self.value) not in (int, float) or not low <= self.value <= high:
            raise self.wrong(f"a number from {low:g} to {high:g}")
        return float(self.value)

    def text(
        self, pattern: str = "(?s).*", expected: str = "text", default: Any = _REQUIRED
    ) -> Any:
        if self.value is None and default is not _REQUIRED:
            return default
        if not (isinstance(self.value, str) and re.fullmatch(pattern, self.value)):
            raise self.wrong(expected)
        return self.value.encode(errors="replace").decode()
