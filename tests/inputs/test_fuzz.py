"""Seeded damage to good input. Each run must end in a strict document or an InputError."""

import json
import random
from collections import Counter

import pytest

import pinet_spice
from pinet_spice import InputError
from pinet_spice.inputs.options.table import DESIGN_OPTIONS, SHIFTER_OPTIONS, parse_options
from tests.support.examples import PAPER, ROOT

PIECES = [
    *"0123456789.,;:-+eEjJkM %!#*[](){}=\"'\n\t\r\0",
    *("−", "Ω", "°", "٣", "²", "nan", "inf", "1e999", "1e-320", "GHz", "pF", "dB", "-1", "1e30"),
    *(".ends", ".subckt", "[End]", "[Reference]", "null", "[]", "true", "\ufeff"),
]
ROW = "0.1 0.2 0.7 -0.4 0.7 -0.4 -0.3 0.15"
SAMPLES = {
    "load.s1p": "! x\n# GHz Z MA R 50\n1 0.5 20\n! Port Impedance 50 0\n2 0.6 30\n3 0.7 40\n",
    "board.s2p": f"# GHz S RI R 50\n1 {ROW}\n2 {ROW}\n3 {ROW}\n1 0.7 0.6 69 0.38\n",
    "board.ts": "[Version] 2.0\n# GHz Y RI\n[Number of Ports] 2\n[Reference] 50 75\n"
    f"[Matrix Format] Full\n[Network Data]\n1 {ROW}\n3 {ROW}\n[End]\n",
    "specs.csv": 'T\nname;Load (ohm);phase;Freq (GHz);q\n"a";25-j10;-22,5;2,4\nb;100;;1;3\n',
    "mine.cir": ".param v=1n\n.subckt a p q\nL1 p q {v}\n.ends\n.subckt b i o\nX1 i o a\n.ends\n",
}


def damaged(text, generator):
    for _ in range(generator.randint(1, 3)):
        start = generator.randrange(len(text) + 1)
        end = start + generator.choice([0, 0, 1, 1, 2, 8])
        text = text[:start] + generator.choice([*PIECES, *[""] * 10]) + text[end:]
    return text


def survives(job):
    try:
        json.dumps(job(), allow_nan=False)
    except InputError as error:
        assert len(str(error)) > 15
        return False
    return True


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files(tmp_path, name):
    path, generator, outcomes = tmp_path / name, random.Random(name), Counter()

    def job():
        if name == "specs.csv":
            return [d.to_dict() for d in pinet_spice.batch(path, no_verify=True).designs.values()]
        if name == "load.s1p":
            return pinet_spice.design(load=path, freq=2e9, no_verify=True).to_dict()
        return pinet_spice.verify(path, load=100, freq=2e9, points=3).to_dict()

    for _ in range(80 if name == "mine.cir" else 600):
        path.write_text(damaged(SAMPLES[name], generator), "utf-8")
        outcomes[survives(job)] += 1
    assert outcomes[True] and outcomes[False]


@pytest.mark.parametrize("kind", ["pi", "measured", "vendor", "shifter"])
def test_damaged_design_files(tmp_path, kind):
    text = (ROOT / f"tests/data/format-1/{kind}.json").read_text("utf-8")
    path, generator, outcomes = tmp_path / "design.json", random.Random(kind), Counter()
    for _ in range(200):
        document = json.loads(text)
        parent = document
        key = generator.choice(["spec", "spec", "elements", "elements", *document])
        while parent[key] and isinstance(parent[key], dict | list) and generator.random() < 0.9:
            parent = parent[key]
            key = generator.choice(list(parent if isinstance(parent, dict) else range(len(parent))))
        parent[key] = generator.choice([None, 0, -1, 1, 2.5, 1e-30, 1e30, "", "L", [], {}, True])
        path.write_text(json.dumps(document))
        outcomes[survives(lambda: pinet_spice.load_design(path).to_dict())] += 1
    assert outcomes[True] and outcomes[False]


def test_damaged_options():
    generator, outcomes = random.Random(0), Counter()
    options = DESIGN_OPTIONS | SHIFTER_OPTIONS
    values = ["3.25GHz", "25-j10", "2.5:4GHz", "L=2%,0.05pF", "-22.5°", "30dBm", "4k7", "20", "1"]
    for _ in range(6000):
        name, text = generator.choice(list(options)), damaged(generator.choice(values), generator)
        given = {name: text}
        outcomes[survives(lambda given=given: repr(parse_options(given, options)))] += 1
        if name in ("source", "load", "phase", "freq"):
            given = PAPER | {"band": None, "points": 3, "no_verify": True} | given
            outcomes[survives(lambda given=given: pinet_spice.design(**given).to_dict())] += 1
    assert outcomes[True] and outcomes[False]
