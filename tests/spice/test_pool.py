import json
import shutil
import subprocess
import sys
from functools import partial

import pytest

import pinet_spice
from pinet_spice import SimulatorError
from pinet_spice.design_file.read import read_design
from pinet_spice.spice import pool
from pinet_spice.spice.bench import Bench, simulate
from pinet_spice.workflows.reopen import reopen
from tests.support.examples import PAPER, PAPER_FLAGS, ROOT
from tests.support.simulators import before_each_analysis

pytestmark = pytest.mark.usefixtures("fresh_simulator")


@pytest.mark.parametrize(
    "line",
    [
        "stderr Using SPARSE 1.3 as Direct Linear Solver",
        "stderr Note: No compatibility mode selected!",
        "stderr Warning: vwire: has no value, DC 0 assumed",
        "stdout Circuit: phase_error",
    ],
)
def test_the_chatter_of_newer_versions_is_no_failure(run, tmp_path, monkeypatch, line):
    before_each_analysis(f"say({line!r})", tmp_path, monkeypatch)
    ran = run("design", *PAPER_FLAGS, "--name", "phase_error", "--json")
    assert (ran.status, ran.err, ran.json["verification"]["status"]) == (0, "", "pass")


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ("os.kill(os.getpid(), signal.SIGKILL)", "ngspice died (killed by signal 9)"),
        ("os._exit(7)", "ngspice died (exit status 7)"),
        ("time.sleep(600)", "did not answer within 3 s"),
        ("say('stderr Error: singular matrix')", "Error: singular matrix"),
        ("command = command.replace('lin 201', 'lin 200')", "other frequencies"),
    ],
)
def test_a_failing_simulator_is_named_and_the_design_kept(
    run, tmp_path, monkeypatch, action, message
):
    if "sleep" in action:
        monkeypatch.setenv("PINET_SPICE_TIMEOUT", "3")
    before_each_analysis(action, tmp_path, monkeypatch)
    ran = run("design", *PAPER_FLAGS, "--out", "out")
    assert ran.status == 3 and message in ran.err
    assert "4.3226 nH" in ran.out and "agrees with the model: not checked" in ran.out
    stored = json.loads((tmp_path / "out/design.json").read_text())
    assert stored["verification"]["status"] == "skipped"


def test_a_missing_library_gets_the_install_command(run, monkeypatch, tmp_path):
    monkeypatch.setenv("NGSPICE_LIBRARY_PATH", str(tmp_path / "libngspice.so"))
    ran = run("design", *PAPER_FLAGS, "--json")
    assert ran.status == 3 and len(ran.json["elements"]) == 3
    assert "apt-get install ngspice libngspice0" in ran.err and "brew install" in ran.err
    assert run("design", *PAPER_FLAGS, "--no-verify").status == 0
    assert run("verify", ROOT / "tests/data/format-1/pi.json").status == 3
    with pytest.raises(SimulatorError) as raised:
        pinet_spice.design(**PAPER)
    assert len(raised.value.design.elements) == 3


def test_a_worker_that_died_while_idle_is_replaced():
    pinet_spice.design(**PAPER)
    pool._idle[0].process.kill()
    pool._idle[0].process.wait()
    assert pinet_spice.design(**PAPER).agrees_with_model


def test_a_worker_retires_so_that_its_memory_cannot_grow(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "DECKS_PER_WORKER", 3)
    before_each_analysis(f"open(r'{tmp_path}/%d.pid' % os.getpid(), 'w')", tmp_path, monkeypatch)
    (tmp_path / "specs.csv").write_text("freq\n" + "".join(f"{n}GHz\n" for n in range(1, 8)))
    designs = pinet_spice.batch(tmp_path / "specs.csv", load=100).designs.values()
    assert [one.agrees_with_model for one in designs] == [True] * 7
    assert len(list(tmp_path.glob("*.pid"))) == 3


def test_one_bad_circuit_does_not_fail_its_deck():
    spec = reopen(read_design(ROOT / "tests/data/format-1/pi.json")).spec
    cards = ["R1 in out 50", "R1 in out {undefined}", "R1 in out 150"]
    benches = [
        Bench(partial(".subckt network in out ref\n{}\n.ends\n".format, c), spec) for c in cards
    ]
    found = dict(simulate(benches))
    assert [found[index].error is None for index in range(3)] == [True, False, True]
    assert [found[index].s[0, 0, 0, 0] for index in (0, 2)] == pytest.approx([1 / 2, 2 / 3])


@pytest.fixture
def settings_folder(tmp_path):
    """Each start-up file in it leaves the file `ran` beside it."""
    folder = tmp_path / "home"
    (folder / "scripts").mkdir(parents=True)
    for name in (".spiceinit", "spice.rc", "spinit", "scripts/spinit"):
        (folder / name).write_text(f"* settings\necho ran > {folder}/ran\n")
    return folder


@pytest.mark.parametrize(
    "variable", ["HOME", "USERPROFILE", "SPICE_USERINIT_DIR", "SPICE_SCRIPTS", "SPICE_LIB_DIR"]
)
def test_no_start_up_file_reaches_the_proof(settings_folder, monkeypatch, variable):
    monkeypatch.setenv(variable, str(settings_folder))
    monkeypatch.chdir(settings_folder)
    assert pinet_spice.design(**PAPER).agrees_with_model
    assert not (settings_folder / "ran").exists()


_OTHER_HOME = """
#include <pwd.h>
struct passwd *getpwuid(uid_t uid) {
    static struct passwd entry = {.pw_name = "user", .pw_passwd = ""};
    entry.pw_dir = HOME_FOLDER;
    return &entry;
}
"""


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="needs LD_PRELOAD")
def test_nor_does_one_in_the_password_databases_home(settings_folder, tmp_path, monkeypatch):
    source, library = tmp_path / "home.c", tmp_path / "home.so"
    source.write_text(_OTHER_HOME.replace("HOME_FOLDER", json.dumps(str(settings_folder))))
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
    monkeypatch.setenv("LD_PRELOAD", str(library))
    monkeypatch.chdir(tmp_path)
    assert pinet_spice.design(**PAPER).agrees_with_model
    assert not (settings_folder / "ran").exists()
