"""What each option means and allows. The command line, the API and `batch` all read through it."""

import difflib
import math
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pinet_spice import notation
from pinet_spice.errors import InputError
from pinet_spice.inputs import quantities
from pinet_spice.model.packages import METRIC_CODES
from pinet_spice.notation import quoted

MIN_FREQ, MAX_FREQ = 1e-3, 1e14
MAX_POINTS = 20_001
MAX_TRIALS = 10_000_000
MAX_ELEMENTS = 10
MAX_NAME = 10_000

Parser = Callable[[Any], Any]


def _within(parse: Parser, low: float, high: float, unit: str = "") -> Parser:
    def shown(value: float) -> str:
        return (
            notation.si(value, unit) if unit.isalpha() and unit != "dB" else f"{value:,.10g}{unit}"
        )

    def checked(value: Any) -> Any:
        number = parse(value)
        if not low <= number <= high:
            raise InputError(
                f"{quoted(value)} is outside the range of {shown(low)} to {shown(high)}. "
                "Check the sign and the unit."
            )
        return number

    return checked


def _one_of(*choices: str, **aliases: str) -> Parser:
    spellings = {choice.lower(): choice for choice in choices} | aliases

    def chosen(value: Any) -> str:
        word = str(value).strip().lower().replace("_", "-").replace(" ", "-")
        if word not in spellings:
            raise InputError(f"{quoted(value)} is unknown. Choose from {', '.join(choices)}.")
        return spellings[word]

    return chosen


def _name(value: Any) -> str:
    if len(str(value)) > MAX_NAME:
        raise InputError(f"the name is over the limit of {MAX_NAME:,} characters. Shorten it.")
    return str(value).encode(errors="replace").decode()


_frequency = _within(quantities.frequency, MIN_FREQ, MAX_FREQ, "Hz")


def _band(value: Any) -> tuple[float, float]:
    low, high = (_frequency(edge) for edge in quantities.band(value))
    if high < low * (1 + 1e-7):
        raise InputError(f"{quoted(value)} does not rise. Give the lower edge first: 2.5GHz:4GHz.")
    return low, high


def _folders(value: Any) -> tuple[Path, ...]:
    values = value if isinstance(value, list | tuple) else [value]
    return tuple(Path(os.path.expanduser(str(one))) for one in values)


def _delays(value: Any) -> tuple[float, float]:
    delays = [
        _within(quantities.seconds, -1e-5, 1e-5, "s")(one) for one in quantities.several(value)
    ]
    if len(delays) not in (1, 2):
        raise InputError(f"{quoted(value)} is not one delay or two. Write 35ps or 35ps,40ps.")
    return delays[0], delays[-1]


def _return_loss(value: Any) -> float:
    if (level := quantities.decibels(value)) < 0:
        raise InputError(f"a return loss is positive: for S11 = {level:g} dB, write {-level:g}.")
    return _within(quantities.decibels, 0.01, 200, " dB")(value)


def _as_given(value: Any) -> Any:
    return value


_port = _within(quantities.whole, 1, 64)
_quality = _within(quantities.plain, 1, 1e9)
_angle_limit = _within(quantities.degrees, 1e-6, 180, "°")

SPEC_OPTIONS: dict[str, Parser] = {
    "source": _as_given,
    "load": _as_given,
    "source_port": _port,
    "load_port": _port,
    "freq": _frequency,
    "phase": _within(quantities.degrees, -36_000, 36_000, "°"),
    "band": _band,
    "points": _within(quantities.whole, 2, MAX_POINTS),
    "phase_tolerance": _angle_limit,
    "return_loss": _return_loss,
    "band_return_loss": _return_loss,
}
_BUILD_OPTIONS: dict[str, Parser] = {
    "name": _name,
    "series": _one_of("E6", "E12", "E24", "E48", "E96"),
    "parts": _folders,
    "q_inductor": _quality,
    "q_capacitor": _quality,
    "pad_capacitance": _within(quantities.capacitance, 0, 1e-9, "F"),
    "via_inductance": _within(quantities.inductance, 0, 1e-6, "H"),
    "tolerance": quantities.tolerances,
    "trials": _within(quantities.whole, 1, MAX_TRIALS),
    "seed": _within(quantities.whole, 0, 2**53),
    "distribution": _one_of("uniform", "normal", gaussian="normal"),
    "power": _within(quantities.watts, 1e-18, 1e9, "W"),
    # A spreadsheet drops the leading zero of 0402.
    "package": _one_of(
        *METRIC_CODES, **{code[1:]: code for code in METRIC_CODES if code[0] == "0"}
    ),
    "no_verify": quantities.flag,
}
DESIGN_OPTIONS: dict[str, Parser] = {
    **SPEC_OPTIONS,
    **_BUILD_OPTIONS,
    "q": _within(quantities.plain, 1e-3, 1e6),
    "highpass": quantities.flag,
    "topology": _one_of("pi", "tee", "l", **{"π": "pi", "t": "tee"}),
    "solution": _within(quantities.whole, 1, 4),
    "reactance": _one_of("absorb", "tune-out", tuneout="tune-out"),
    "max_elements": _within(quantities.whole, 1, MAX_ELEMENTS),
}
SHIFTER_OPTIONS: dict[str, Parser] = {
    **{name: SPEC_OPTIONS[name] for name in ("freq", "band", "points", "return_loss")},
    **_BUILD_OPTIONS,
    "bits": _within(quantities.whole, 1, 8),
    "impedance": _within(quantities.resistance, 0.1, 1e5, "Ω"),
    "max_rms": _angle_limit,
    "switch_ron": _within(quantities.resistance, 0, 1e3, "Ω"),
    "switch_coff": _within(quantities.capacitance, 0, 1e-9, "F"),
}
VERIFY_OPTIONS: dict[str, Parser] = {
    **SPEC_OPTIONS,
    "design": _as_given,
    "subckt": str,
    "fixture_delay": _delays,
}


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def parse_options(raw: Mapping[str, Any], table: Mapping[str, Parser]) -> dict[str, Any]:
    """The options that were given, parsed. None, and an empty list, count as not given."""
    parsed = {}
    for name, value in raw.items():
        if name not in table:
            close = difflib.get_close_matches(name, table) or sorted(table)
            raise InputError(f"{quoted(name)} is no option here. Choose from {', '.join(close)}.")
        if value is None or (isinstance(value, list | tuple) and not value):
            continue
        try:
            if isinstance(value, float) and not math.isfinite(value):
                raise InputError(f"{value} is not a finite number.")
            parsed[name] = table[name](value)
        except InputError as error:
            raise InputError(f"{flag_of(name)}: {error}") from None
    return parsed
