"""The board file against the schematic and the design. KiCad's own check is in tests/validation."""

import cmath
import math
from collections import defaultdict

import pytest
from pytest import approx

import pinet_spice
from tests.support import kicad
from tests.support.examples import PAPER

NETWORKS = [
    "shunt 4.7nH, series 1.2nH, shunt 0.7pF",
    "series 2pF, shunt empty, shunt 1pF, series link, shunt 3nH, series 1nH",
    "shunt 1pF",
]


@pytest.fixture(params=NETWORKS)
def written(request, tmp_path):
    design = pinet_spice.design(**PAPER, board="jlc-4layer", pitch="1.7mm", network=request.param)
    design.write(tmp_path)
    files = (tmp_path / f"network.kicad_{end}" for end in ("pcb", "sch"))
    return design.to_dict(), *(kicad.parse(one.read_text("utf-8")) for one in files)


def only(node, name):
    return next(iter(kicad.children(node, name)))[1:]


def reference(footprint):
    return only(footprint, "fp_text")[1]


def test_the_board_has_the_schematics_nets_and_footprints(written):
    _, board, sheet = written
    nets = defaultdict(set)
    for footprint in kicad.children(board, "footprint"):
        for pad in kicad.children(footprint, "pad"):
            nets[only(pad, "net")[1]].add((reference(footprint), str(pad[1])))
    drawn = [{one for one in net if not isinstance(one, str)} for net in kicad.nets(sheet)]
    assert sorted(map(sorted, nets.values())) == sorted(map(sorted, filter(None, drawn)))
    symbols = {
        "/" + only(one, "uuid")[0]: kicad.fields(one) for one in kicad.children(sheet, "symbol")
    }
    for footprint in kicad.children(board, "footprint"):
        fields = symbols[only(footprint, "path")[0]]
        assert (fields["Reference"], fields["Footprint"]) == (reference(footprint), footprint[1])


def test_the_planes_are_the_outer_edges_of_the_outer_pads(written):
    document, board, _ = written
    edges, centres = [], []
    for footprint in list(kicad.children(board, "footprint"))[: len(document["lands"])]:
        x, y, angle = map(float, only(footprint, "at"))
        centres.append(x)
        first, *_ = pads = list(kicad.children(footprint, "pad"))
        turn = cmath.exp(-1j * math.radians(angle))
        assert (complex(x, y) + float(only(first, "at")[0]) * turn).imag == approx(100)
        for pad in pads:
            half = float(only(pad, "size")[bool(angle)]) / 2
            middle = x + (float(only(pad, "at")[0]) * turn).real
            edges += [middle - half, middle + half]
    assert document["board"]["planes"] == [approx([min(edges), 100]), approx([max(edges), 100])]
    assert centres == approx([centres[0] + 1.7 * k for k in range(len(centres))])
