"""The paper's example, and small input files made from known impedances."""

import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "pinet_spice"]

F0 = 3.25e9
PAPER = {"source": 50, "load": 100, "phase": -22.5, "freq": F0, "band": (2.5e9, 4e9)}
SPEC_FLAGS = ["--load", "100", "--phase", "-22.5", "--freq", "3.25GHz"]
PAPER_FLAGS = [*SPEC_FLAGS, "--band", "2.5GHz:4GHz"]
# Shunt L, series L and shunt C, by the paper's equations.
L1, L2, C1 = 4.322567e-9, 1.325139e-9, 0.627464e-12
PAPER_LADDER = [("shunt", "L", L1), ("series", "L", L2), ("shunt", "C", C1)]


def write_touchstone(path, freq, s):
    """`s` is (freq,) or (freq, 2, 2), against 50 Ω."""
    s = np.asarray(s, dtype=complex)
    columns = s[:, None] if s.ndim == 1 else s.transpose(0, 2, 1).reshape(-1, 4)
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, np.column_stack((freq, columns.copy().view(float))), header="Hz S RI R 50")
    return path


def write_load(path, freq, impedance):
    return write_touchstone(path, freq, (impedance - 50) / (impedance + 50))


def antenna_impedance(freq):
    """A series resonator of 30 Ω, 6 nH and 0.8 pF."""
    s = 2j * np.pi * np.asarray(freq)
    return 30 + s * 6e-9 + 1 / (s * 0.8e-12)


def write_antenna(path):
    freq = np.linspace(2e9, 3e9, 201)
    return write_load(path, freq, antenna_impedance(freq))


def chip_impedance(kind, value, freq):
    s = 2j * np.pi * np.asarray(freq)
    if kind == "L":
        return 1 / (1 / (0.1 + value * 3e8 + s * value) + s * 0.04e-12)
    return 0.15 + s * 0.15e-9 + 1 / (s * value)


def write_part(path, freq, z, in_shunt=False):
    if in_shunt:
        s11, s21 = -25 / (z + 25), z / (z + 25)
    else:
        s11, s21 = z / (z + 100), 100 / (z + 100)
    return write_touchstone(path, freq, np.moveaxis([[s11, s21], [s21, s11]], -1, 0))


def write_library(folder, count=14):
    """Returns each part's kind and value by its number. Every other one is measured in shunt."""
    freq = np.linspace(0.05e9, 6e9, 120)
    parts = {}
    for kind, low, high in (("L", 0.3e-9, 20e-9), ("C", 0.1e-12, 6e-12)):
        for index, value in enumerate(np.geomspace(low, high, count)):
            number = f"P{len(parts):03}"
            parts[number] = kind, value
            z = chip_impedance(kind, value, freq)
            write_part(folder / f"reel{index % 3}" / f"{number}.s2p", freq, z, index % 2 == 1)
    return parts


def write_kit(path, inductors=(), capacitors=(), tolerances=("", "")):
    """Values in nanohenries and picofarads."""
    rows = [f"{value:g}nH,{tolerances[0]}\n" for value in inductors]
    rows += [f"{value:g}pF,{tolerances[1]}\n" for value in capacitors]
    path.write_text("Value,Tolerance\n" + "".join(rows))
    return path


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
