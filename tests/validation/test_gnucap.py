"""`network.lib` is plain SPICE: a simulator that shares no code with ngspice reads it rightly."""

import re
import subprocess

import numpy as np
import pytest
from pytest import approx

import pinet_spice
from tests.support.examples import PAPER, PAPER_LADDER, chip_impedance, write_library
from tests.support.reference import chain_s, ladder_s, shifter_s

FREQ = np.linspace(2.5e9, 4e9, 4)
BENCH = """bench
.include network.lib
V1 emf 0 dc 0 ac 2
R1 emf a 50
X1 a b 0 network {state}
R2 b 0 {load}
.options numdgt=15
.print ac vr(a) vi(a) vr(b) vi(b)
{analyses}
.end
"""


def gnucap_s(folder, load=50, state=""):
    """S11 and S21, as (freq, 2). A word of complaint fails the test."""
    analyses = "\n".join(f".ac {freq:.0f}" for freq in FREQ)
    (folder / "bench.ckt").write_text(BENCH.format(state=state, load=load, analyses=analyses))
    ran = subprocess.run(
        ["gnucap", "-b", "bench.ckt"],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=60,
        check=True,
    )
    lines = ran.stdout.partition("\nbench")[2].strip().splitlines()
    assert len(lines) == 2 * len(FREQ), ran.stdout
    rows = np.array([[number(word) for word in line.split()[1:]] for line in lines[1::2]])
    return (rows.view(complex) - [1, 0]) * [1, np.sqrt(50 / load)]


def number(word):
    digits, scale = re.fullmatch(r"(.*?)([unpf]?)", word).groups()
    return float(digits) * {"": 1, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}[scale]


def test_the_papers_network(tmp_path):
    pinet_spice.design(**PAPER).write(tmp_path)
    # The paper's values have seven digits.
    assert gnucap_s(tmp_path, 100) == approx(ladder_s(PAPER_LADDER, FREQ)[..., 0], abs=1e-6)


def test_a_network_of_vendor_parts(tmp_path):
    parts = write_library(tmp_path / "parts")
    design = pinet_spice.design(**PAPER, parts=tmp_path / "parts")
    design.write(tmp_path / "out")
    document = design.to_dict()
    placed = [
        (e["position"], chip_impedance(*parts[e["part"]], FREQ)) for e in document["elements"]
    ]
    found = gnucap_s(tmp_path / "out", 100)
    # The library holds circuits fitted to the parts' data, which allows them this much.
    assert found == approx(chain_s(placed, 50, 100)[..., 0], abs=1e-3)


@pytest.mark.parametrize(("bits", "ron", "coff"), [(1, 0, 0), (4, 0, 0), (3, 2.0, 30e-15)])
def test_a_shifter_in_every_state(tmp_path, bits, ron, coff):
    switches = {"switch_ron": ron, "switch_coff": coff} if ron else {}
    design = pinet_spice.shifter(bits=bits, band=(2.5e9, 4e9), points=5, **switches)
    design.write(tmp_path)
    expected = shifter_s(design.to_dict(), FREQ, ron=ron, coff=coff)
    for state, s in enumerate(expected):
        # gnucap gives each voltage source 10 µΩ, and the switches are made of such sources.
        assert gnucap_s(tmp_path, state=f"state={state}") == approx(s[..., 0], abs=1e-4)
