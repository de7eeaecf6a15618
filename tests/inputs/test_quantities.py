import math

import pytest
from pytest import approx

from pinet_spice import InputError
from pinet_spice.inputs.options import quantities as q
from pinet_spice.model.parts import Spread

SPELLINGS = [
    (q.frequency, 3.25e9, ["3.25GHz", "3250 mhz", "3,25GHz", "3.25e9", "3.25 G", "3G25", 3.25e9]),
    (q.frequency, 3.25e9, ["3,250,000,000", "3 250 MHz", "3.250.000 kHz", "3,25E+09", "3250meg"]),
    (q.frequency, 3.25e9, [" 3.25\xa0GHz ", "３.２５ＧＨｚ", "3_250_000_000", "3.25㎓"]),
    (q.degrees, -22.5, ["-22.5", "−22.5°", "–22,5 deg", "22.5 delay", "22.5° lag", "-22.5º"]),
    (q.degrees, 180, ["+180", f"{math.pi} rad", "180 degrees advance"]),
    (q.impedance, 25 - 10j, ["25-j10", "25-10j", "25 − j 10 Ω", "(25-10j)", "25-10i", "-j10+25"]),
    (q.impedance, 25 - 10j, ["25-j*10", "2,5e1-j1e1", "25 ohm - j10 ohm", 25 - 10j]),
    (q.impedance, 100, ["100", "100 Ω", "100\u2126", "100 ohms", "100R", "0.1k", "100+0j"]),
    (q.impedance, 4700, ["4k7", "4K7", "4.7 kΩ", "4,7k", "4k7 ohm"]),
    (q.impedance, 4.7, ["4R7", "4700 mΩ"]),
    (q.impedance, 2e6, ["2M", "2 MΩ", "2meg"]),
    (q.impedance, 1000 + 2000j, ["(1+j2) kΩ", "1k+j2k"]),
    (
        q.band,
        (2.5e9, 4e9),
        ["2.5GHz:4GHz", "2.5:4GHz", "2,5-4 GHz", "2500MHz to 4GHz", "2.5e9:4e9"],
    ),
    (q.capacitance, 5e-14, ["0.05pF", "50fF", "50f", "0p05", "5e-14", "5e-14 F"]),
    (q.inductance, 1e-10, ["0.1nH", "100 pH", "0.0001µH"]),
    (q.watts, 1, ["1W", "30dBm", "0 dBW", "1000 mW"]),
    (q.whole, 10_000, ["10000", "1e4", "10k", 10_000.0]),
]


@pytest.mark.parametrize(
    ("parse", "value", "text"), [(p, v, text) for p, v, texts in SPELLINGS for text in texts]
)
def test_values_as_engineers_type_them(parse, value, text):
    assert parse(text) == approx(value, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (q.frequency, "3,250 MHz", "ambiguous"),
        (q.frequency, "3.25 ohm", "wrong unit"),
        (q.frequency, "3.2.5GHz", "not a number"),
        (q.frequency, "3×10⁹", "raised digit"),
        (q.frequency, "1e999", "too large"),
        (q.frequency, "", "not a frequency"),
        (q.degrees, "nan", "not an angle"),
        (q.degrees, "-22.5 delay", "both a sign and a direction"),
        (q.impedance, "100pF", "not in ohms"),
        (q.impedance, "inf", "not an impedance"),
        (q.impedance, "1+j2 kΩ", "ambiguous"),
        (q.impedance, "25-j10+j5", "not an impedance"),
        (q.impedance, True, "not an impedance"),
        (q.band, "2.5GHz", "not a band"),
        (q.whole, "2.5", "not a whole number"),
        (q.tolerances, "2", "needs a unit"),
        (q.tolerances, "L=0.1pF", "wrong unit"),
        (q.tolerances, "2%,5%", "second tolerance"),
    ],
)
def test_an_unclear_value_is_refused_with_its_cause(parse, text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


def test_a_tolerance_for_one_kind_overrides_the_general_one():
    expected = {"L": Spread(0.025, True), "C": Spread(5e-14, False)}
    for given in ("2,5%,0,05pF", ["±2.5 %", "0.05 pF"], "L=2.5%; C=50fF", "0.05pF 2.5%"):
        assert q.tolerances(given) == expected
