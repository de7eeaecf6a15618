"""Netlists judged between 50 Ω ends at 1 GHz, and their right answers."""

import re

import numpy as np
import pytest

import pinet_spice
from tests.support.reference import chain_s, return_loss

FREQ = 1e9
JW = 2j * np.pi * FREQ
LOW_PASS = [("series", JW * 8e-9), ("shunt", 1 / (JW * 2e-12))]
BODY = "L1 in out 8n\nC1 out 0 2p"
INNER_NAME = re.compile(r"pinet_two|pn\d+[fr]|\b(model|[a-z])_\d+\b")


def net(body=BODY, pins="in out", name="net"):
    return f".subckt {name} {pins}\n{body}\n.ends\n"


def parallel(*impedances):
    return 1 / sum(1 / z for z in impedances)


def judge(folder, text, **options):
    path = folder / "mine.cir"
    path.write_text(text, "utf-8")
    return pinet_spice.verify(path, **{"load": 50, "freq": FREQ, "points": 3} | options).to_dict()


def assert_s(found, s, within=1e-9):
    s21 = 10 ** (-found["insertion_loss_db"] / 20) * np.exp(1j * np.radians(found["phase_deg"]))
    assert s21 == pytest.approx(s[1, 0], abs=within)
    assert 10 ** (-found["return_loss_db"] / 20) == pytest.approx(
        10 ** (-min(return_loss(s[0, 0]), 200) / 20), abs=within
    )


def assert_is(found, placed, load=50, within=1e-9):
    """`placed` are (position, impedance) pairs."""
    assert_s(found, chain_s(placed, 50, load), within)


def assert_refused(folder, text, line, cause, **options):
    with pytest.raises(pinet_spice.InputError, match=rf"mine\.cir, line {line}: .*{cause}") as got:
        judge(folder, text, **options)
    assert not INNER_NAME.search(str(got.value).partition("mine.cir")[2])
