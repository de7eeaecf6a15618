import json
import subprocess
import sys

from tests.support.examples import COMMAND, snapshot

SCRIPT = """
import os
from pinet_spice import parallel

def square(number, parent=os.getpid()):
    if number == 7 and os.getpid() != parent:
        os._exit(1)
    return number**2

os.sched_getaffinity = lambda _: {0, 1, 2}
parallel.may_fork.set(True)
assert list(parallel.mapped(square, range(40), 2)) == [number**2 for number in range(40)]
assert len(set(parallel.mapped(lambda _: os.getpid(), range(40), 2))) == 3
"""


def test_results_keep_their_order_and_a_dead_childs_work_is_done_again():
    subprocess.run([sys.executable, "-c", SCRIPT], check=True)


def test_the_command_writes_what_one_process_does(run, tmp_path):
    rows = "".join(f"{20 + n},-{30 + n},1GHz,5\n" for n in range(45))
    (tmp_path / "a.csv").write_text("load,phase,freq,points\n" + rows)
    run("batch", "a.csv", "--no-verify", "--out", "one")
    command = [*COMMAND, "batch", "a.csv", "--no-verify", "--out", "many"]
    subprocess.run(command, check=True, capture_output=True)
    assert snapshot(tmp_path / "many") == snapshot(tmp_path / "one")


def test_rows_designed_in_other_processes_are_those_of_one(run, tmp_path):
    rows = "".join(f"{20 + n},-{n},1GHz,5\n" for n in range(201))
    (tmp_path / "a.csv").write_text("load,phase,freq,points\n" + rows)
    flags = ["batch", "a.csv", "--no-verify", "--json"]
    alone = run(*flags).json
    assert len(alone["errors"]) == 2  # No π has 0° or 180°.
    assert json.loads(subprocess.run([*COMMAND, *flags], capture_output=True).stdout) == alone
