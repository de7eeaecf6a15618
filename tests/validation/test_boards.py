"""Real KiCad fills the zones and checks the rules."""

import json
import os
import subprocess

import pytest

import pinet_spice
from tests.support.examples import PAPER, ROOT

BOARDS = [
    {"board": "jlc-4layer", "parts": "typical"},
    {"board": "jlc-2layer", "parts": "typical", "name": 'a "name" ${X} \\'},
    {"board": "jlc-2layer", "line": "microstrip", "package": "0805"},
    {"board": "jlc-4layer", "line": "coplanar", "package": "0603", "topology": "tee"},
    {"board": "oshpark-4layer", "package": "01005", "band_return_loss": 25},
    {"board": "ro4350b-20mil", "track_width": "1.1mm", "pitch": "2mm"},
    {"board": "ro4350b-20mil", "line": "coplanar", "package": "0201", "pitch": "0.9mm"},
    {"board": "jlc-2layer", "package": "1206", "network": "shunt 1pF"},
    {"board": "jlc-2layer", "network": "a wire"},
    {
        "board": "h=8mil,er=4.4",
        "network": "shunt 5nH, series link, shunt empty, shunt 1pF, series 1nH",
    },
]


def rule_checks(paths):
    # Debian's `pcbnew` module belongs to the system's Python.
    python = os.environ.get("KICAD_PYTHON", "/usr/bin/python3")
    script = ROOT / "tests/support/rule_check.py"
    return json.loads(subprocess.check_output([python, script, *paths]))


@pytest.mark.parametrize("options", BOARDS, ids=lambda one: one["board"])
def test_a_board_has_no_rule_error_and_nothing_unconnected(tmp_path, options):
    design = pinet_spice.design(**PAPER, **options)
    design.write(tmp_path)
    [found] = rule_checks([tmp_path / "network.kicad_pcb"])
    assert (found["errors"], found["unconnected"]) == ([], 0)
    assert found["refilled"] == pytest.approx(1, abs=0.002)
    assert found["layers"] == design.to_dict()["board"]["layers"]


def test_the_check_finds_a_short_and_a_missing_track(tmp_path):
    pinet_spice.design(**PAPER, board="jlc-4layer").write(tmp_path)
    path = tmp_path / "network.kicad_pcb"
    lines = path.read_text().splitlines()
    del lines[next(index for index, line in enumerate(lines) if "(segment" in line)]
    lines.insert(-1, '(via (at 97 100) (size 0.6) (drill 0.3) (layers "F.Cu" "B.Cu") (net 1))')
    lines.insert(-1, '(segment (start 97 100) (end 97 103) (width 0.3) (layer "F.Cu") (net 1))')
    path.write_text("\n".join(lines))
    [found] = rule_checks([path])
    assert found["errors"] and found["unconnected"]
