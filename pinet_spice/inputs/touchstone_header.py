"""Sort the lines of a Touchstone file into options, keywords, comments and data."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path

from pinet_spice.inputs.text import FileError
from pinet_spice.notation import quoted

MAX_PORTS = 64
_OPTION_WORDS = {
    **dict.fromkeys(("hz", "khz", "mhz", "ghz", "thz"), "unit"),
    **dict.fromkeys("syzhg", "parameter"),
    **dict.fromkeys(("ri", "ma", "db"), "format"),
}
_PORT_IMPEDANCE = re.compile(r"\s*port impedance([-+.,\deE\s]+)", re.I)
_NUMBERS_ONLY = re.compile(r"[-+.,\deE\s]+")


@dataclass
class Sorted:
    """`data` are the network data lines, and `numbers` their line numbers."""

    path: Path
    options: dict[str, str] | None = None
    reference: list[float] = field(default_factory=list)
    keywords: dict[str, tuple[int, str]] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    port_impedances: list[tuple[int, str]] = field(default_factory=list)
    data: list[str] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)

    def option(self, name: str) -> str:
        defaults = {"unit": "ghz", "parameter": "s", "format": "ma"}
        return (self.options or {}).get(name, defaults[name])

    def keyword(self, name: str, choices: tuple[str, ...], default: str) -> str:
        line, value = self.keywords.get(name, (0, default))
        if value not in choices:
            raise FileError(self.path, line, f"[{name}] must be one of {', '.join(choices)}.")
        return value

    def count(self, name: str) -> int | None:
        if name not in self.keywords:
            return None
        line, value = self.keywords[name]
        if not re.fullmatch(r"[0-9]{1,9}", value):
            raise FileError(self.path, line, f"[{name}] needs a whole number, not {quoted(value)}.")
        return int(value)


def sort_lines(lines: list[str], path: Path) -> Sorted:
    found = Sorted(path)
    section, impedance_line = "network data", -1
    for number, line in enumerate(lines, 1):
        body, marked, comment = line.partition("!")
        body = body.strip()
        if marked and not found.data:
            found.comments.append(comment)
        elif marked and (impedances := _PORT_IMPEDANCE.fullmatch(comment)):
            found.port_impedances.append((number, impedances[1]))
            impedance_line = number
        elif marked and number == impedance_line + 1 and _NUMBERS_ONLY.fullmatch(comment):
            found.port_impedances.append((0, comment))
            impedance_line = number
        # A spreadsheet saves an empty row as its separators.
        if not body.strip(",; \t"):
            continue
        if body[0] == "[":
            section = _keyword(found, body, number, section)
        elif section in ("begin information", "noise data"):
            continue
        elif section == "end":
            raise FileError(path, number, "there is more after [End]. Keep one data set a file.")
        elif body[0] == "#":
            _option_line(found, body, number)
        elif section == "reference" and len(found.reference) < (
            found.count("number of ports") or 0
        ):
            found.reference += _resistances(body.split(), path, number)
        else:
            found.data.append(body)
            found.numbers.append(number)
    return found


def _keyword(found: Sorted, body: str, number: int, section: str) -> str:
    name, closed, value = body[1:].lower().partition("]")
    name = " ".join(name.replace("_", " ").split())
    if section == "begin information":
        return "network data" if name == "end information" else section
    if name == "mixed-mode order":
        raise FileError(found.path, number, "mixed-mode data is not read. Export it single-ended.")
    known = (
        "version", "number of ports", "two-port data order", "number of frequencies", "reference",
        "number of noise frequencies", "matrix format", "begin information", "network data",
        "noise data", "end",
    )  # fmt: skip
    if not closed or name not in known:
        raise FileError(found.path, number, f"{quoted(body)} is no Touchstone keyword. Remove it.")
    found.keywords[name] = number, value.strip()
    if name == "reference":
        found.reference = _resistances(value.split(), found.path, number)
    return name


def _option_line(found: Sorted, body: str, number: int) -> None:
    words = re.sub(r"\br\s*=?\s*(?=[\d.])", "r ", body[1:].lower()).split()
    options: dict[str, str] = {}
    resistances: list[str] = []
    after_r = False
    for word in words:
        name = _OPTION_WORDS.get(word)
        if name is not None and options.setdefault(name, word) == word:
            after_r = False
        elif word == "r" or (after_r and word in ("ohm", "ohms", "ω")):
            after_r = True
        elif after_r and name is None:
            resistances.append(word)
        else:
            raise FileError(
                found.path,
                number,
                f"{quoted(word)} does not belong in the option line. Write it as in "
                "`# GHz S MA R 50`, and start comments with `!`.",
            )
    if "r" in words and not resistances:
        raise FileError(found.path, number, "R has no value. Write it as in `R 50`.")
    options["r"] = " ".join(map(str, _resistances(resistances, found.path, number)))
    if found.options not in (None, options):
        raise FileError(found.path, number, "a second, different option line. Keep only one.")
    found.options = options


def _resistances(words: list[str], path: Path, number: int) -> list[float]:
    values = []
    for word in words:
        try:
            # scikit-rf writes a real reference as (50+0j).
            value = complex(word.replace(",", "."))
        except ValueError:
            value = complex(math.nan)
        if value.imag or not 1e-9 < value.real < 1e12:
            raise FileError(
                path, number, f"the reference {quoted(word)} is no positive resistance."
            )
        values.append(value.real)
    return values
