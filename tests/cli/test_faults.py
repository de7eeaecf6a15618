"""Real processes, real signals and real limits of the file system."""

import json
import os
import resource
import signal
import subprocess
import time

import pytest

import pinet_spice
from tests.support.examples import COMMAND, PAPER, PAPER_FLAGS, snapshot


@pytest.fixture
def earlier(tmp_path):
    pinet_spice.design(**PAPER | {"phase": -60}).write(tmp_path / "out")
    return snapshot(tmp_path / "out")


def processes():
    """The parent of each living process."""
    listed = subprocess.run(["ps", "-axo", "pid=,ppid=,stat="], capture_output=True, text=True)
    rows = map(str.split, listed.stdout.splitlines())
    return {int(pid): int(parent) for pid, parent, state in rows if state[0] != "Z"}


def wait_for(condition):
    for _ in range(3000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise AssertionError("it never happened")


def held_in_simulation(tmp_path):
    """A batch and its simulator, which is stopped so that the batch cannot end."""
    rows = "".join(f"100,-30,{1000 + n}MHz\n" for n in range(60))
    (tmp_path / "a.csv").write_text("load,phase,freq\n" + rows)
    job = subprocess.Popen(
        [*COMMAND, "batch", "a.csv", "--out", "out"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: [
            signal.signal(n, signal.SIG_DFL) for n in (signal.SIGINT, signal.SIGHUP)
        ],
    )
    [worker] = wait_for(lambda: [pid for pid, parent in processes().items() if parent == job.pid])
    time.sleep(0.05)
    os.kill(worker, signal.SIGSTOP)
    return job, worker


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupt_leaves_no_process_and_changes_no_file(tmp_path, earlier, number):
    job, worker = held_in_simulation(tmp_path)
    job.send_signal(number)
    _, said = job.communicate(timeout=60)
    assert job.returncode == 130 and "interrupted" in said and "Traceback" not in said
    assert worker not in processes() and snapshot(tmp_path / "out") == earlier


def test_the_simulator_does_not_outlive_a_killed_command(tmp_path, earlier):
    job, worker = held_in_simulation(tmp_path)
    job.kill()
    job.communicate(timeout=60)
    os.kill(worker, signal.SIGCONT)
    wait_for(lambda: worker not in processes())
    assert snapshot(tmp_path / "out") == earlier


def test_a_killed_simulator_gives_status_3_and_keeps_the_designs(tmp_path):
    job, worker = held_in_simulation(tmp_path)
    os.kill(worker, signal.SIGKILL)
    printed, said = job.communicate(timeout=120)
    assert job.returncode == 3 and said.count("ngspice died") == 1 and "Traceback" not in said
    assert "not verified" in printed
    stored = json.loads((tmp_path / "out/row061/design.json").read_text())
    assert stored["verification"]["status"] == "skipped"


def design_into(tmp_path, prefix=(), **options):
    command = [*prefix, *COMMAND, "design", *PAPER_FLAGS, "--out", tmp_path / "out"]
    return subprocess.run(command, capture_output=True, text=True, **options)


def test_a_disk_that_takes_no_more_leaves_earlier_output_intact(tmp_path, earlier):
    ran = design_into(
        tmp_path,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),
    )
    assert ran.returncode == 2 and "cannot write" in ran.stderr and "Traceback" not in ran.stderr
    assert "4.3226 nH" in ran.stdout and snapshot(tmp_path / "out") == earlier


def test_an_unwritable_folder_is_named(tmp_path, earlier):
    (tmp_path / "out").chmod(0o555)
    # Root heeds permissions only once it has given up the right not to.
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    ran = design_into(tmp_path, as_user)
    (tmp_path / "out").chmod(0o755)
    assert ran.returncode == 2 and "Permission denied" in ran.stderr
    assert "Traceback" not in ran.stderr and snapshot(tmp_path / "out") == earlier
