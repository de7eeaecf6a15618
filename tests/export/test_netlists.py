import io
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
import skrf
from pytest import approx

import pinet_spice
from tests.support.examples import PAPER, PAPER_LADDER, ROOT
from tests.support.reference import ladder_s, shifter_s
from tests.support.simulators import plain_ngspice


def network(path):
    return skrf.Network(io.StringIO(path.read_text()), name=path.name)


def printed(output, name):
    return float(re.search(rf"^{name} = (\S+)", output, re.M)[1])


def test_the_ac_bench_prints_phase_and_match(written):
    design, folder = written
    output, document = plain_ngspice(folder / "ac.cir"), design.to_dict()
    s = design.network(document["spec"]["freq"]).s[0]
    assert printed(output, "phase_deg") == approx(np.angle(s[1, 0], deg=True), abs=1e-3)
    assert 10 ** (-printed(output, "return_loss_db") / 20) == approx(abs(s[0, 0]), abs=1e-5)
    assert not (folder / "ran").exists()


def test_ngspices_own_touchstone_file_agrees_with_ours(written, tmp_path):
    folder = shutil.copytree(written[1], tmp_path / "copy")
    plain_ngspice(folder / "touchstone.cir")
    theirs, ours = network(folder / "ngspice.s2p"), network(folder / "network.s2p")
    theirs = theirs[::2] if len(ours) == 2 else theirs
    # wrs2p keeps seven digits.
    assert theirs.f == approx(ours.f, rel=1e-6) and theirs.s == approx(ours.s, abs=1e-6)
    assert (theirs.z0 == 50).all() and (ours.z0 == 50).all()


def test_the_library_holds_only_comments_definitions_and_elements(written):
    text = (written[1] / "network.lib").read_text("ascii")
    assert all(
        re.match(r"$|\* |\.(subckt|ends|param) |[RLCXVHEGT]\w* ", x) for x in text.split("\n")
    )
    assert re.search(r"^\.subckt network in out ref", text, re.M)


def test_the_library_calls_no_function_but_abs(written):
    formulas = " ".join(re.findall(r"\{.*?\}", (written[1] / "network.lib").read_text()))
    assert set(re.findall(r"(\w+)\(", formulas)) <= {"abs"} and not re.search("[<>?%^]", formulas)


def test_verify_reads_every_library_that_is_written(written):
    check = pinet_spice.verify(written[1] / "network.lib", design=written[1] / "design.json")
    assert check.agrees_with_model
    assert not [warning for warning in check.to_dict()["warnings"] if "network.lib" in warning]


def test_version_2_is_written_only_between_resistors(written):
    spec = written[0].to_dict()["spec"]
    is_real = not (spec["source"][1] or spec["load"][1])
    assert (written[1] / "network.ts").exists() == is_real


def test_scikit_rf_reads_both_touchstone_files_right(tmp_path):
    pinet_spice.design(**PAPER).write(tmp_path)
    for name, load in (("network.s2p", 50), ("network.ts", 100)):
        found = network(tmp_path / name)
        assert found.f == approx(np.linspace(2.5e9, 4e9, 201)) and (found.z0 == [50, load]).all()
        assert found.s == approx(ladder_s(PAPER_LADDER, found.f, 50, load), abs=1e-6)


def test_a_shifter_has_each_arm_each_state_and_a_selectable_state(tmp_path):
    design = pinet_spice.shifter(bits=2, band="2.5:4GHz", points=5)
    design.write(tmp_path)
    document = design.to_dict()
    expected = shifter_s(document, np.linspace(2.5e9, 4e9, 5))
    bench = (tmp_path / "ac.cir").read_text()
    for state, s in enumerate(expected):
        assert network(tmp_path / f"states/state_{state}.s2p").s == approx(s)
        (tmp_path / "ac.cir").write_text(bench.replace("state=0", f"state={state}"))
        phase = printed(plain_ngspice(tmp_path / "ac.cir"), "phase_deg")
        assert phase == approx(np.angle(s[2, 1, 0], deg=True), abs=1e-3)
    for bit in document["bits"]:
        reference, delay = (
            pinet_spice.verify(
                tmp_path / "network.lib", subckt=bit[arm]["subckt"], load=50, freq=3.25e9
            )
            for arm in ("reference", "delay")
        )
        assert (reference.phase_deg - delay.phase_deg) % 360 == approx(bit["degrees"], abs=10)
    check = pinet_spice.verify(tmp_path / "network.lib", design=tmp_path / "design.json")
    assert check.agrees_with_model and check.meets_spec


def test_the_same_design_gives_the_same_files(tmp_path):
    for name in "ab":
        pinet_spice.design(**PAPER, series="E24", tolerance="2%").write(tmp_path / name)
    for path in (tmp_path / "a").iterdir():
        assert path.read_bytes() == (tmp_path / "b" / path.name).read_bytes()


def test_the_examples_in_netlists_are_current(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts/write_netlists.py", tmp_path], check=True)

    def contents(folder):
        paths = [path for path in folder.glob("*/*") if path.suffix in (".lib", ".cir")]
        return {path.relative_to(folder): path.read_text() for path in paths}

    stored, fresh = contents(ROOT / "netlists"), contents(tmp_path)
    assert stored.keys() == fresh.keys() and len(stored) == 18
    # The last digit of a sine differs between machines.
    number = r"(\d+\.\d+(?:e[-+]\d+)?)"
    for name, text in stored.items():
        old, new = re.split(number, text), re.split(number, fresh[name])
        assert old[::2] == new[::2], "run `make netlists`"
        assert [*map(float, old[1::2])] == approx([*map(float, new[1::2])], rel=1e-13, abs=0)


@pytest.mark.parametrize(
    "deck", sorted(ROOT.glob("netlists/*/*.cir")), ids=lambda p: f"{p.parent.name}/{p.name}"
)
def test_the_examples_run_in_plain_ngspice(deck, tmp_path):
    copy = shutil.copytree(deck.parent, tmp_path / "copy")
    output = plain_ngspice(copy / deck.name)
    assert (copy / "ngspice.s2p").exists() or printed(output, "return_loss_db") > 200
