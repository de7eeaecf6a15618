"""What a later write does with the staging folder of a run that was killed, or still lives."""

import errno
import fcntl
import itertools
import json
import os
import signal
import subprocess
import sys

import pytest

from pinet_spice import InputError
from pinet_spice.export.folder import MANIFEST, write_folder
from tests.support.examples import ROOT, snapshot

OLD = {"a.txt": "old a", "sub/b.txt": "old b", "stale.txt": "old c"}
NEW = {"a.txt": "new a", "sub/b.txt": "new b", "mine.txt": "new c", "more/d.txt": "new d"}
# Forks one writer for each line of input, which dies before its nth change to the disk.
KILLER = """
import itertools, json, os, signal, sys
from pathlib import Path
from pinet_spice.export.folder import write_folder

for line in sys.stdin:
    folder, files, fatal, names = json.loads(line)
    if child := os.fork():
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
        continue
    calls = itertools.count(1)
    def dying(real):
        def call(*arguments, **options):
            if next(calls) == fatal:
                os.kill(os.getpid(), signal.SIGKILL)
            return real(*arguments, **options)
        return call
    for name in names:
        setattr(os, name, dying(getattr(os, name)))
    write_folder(Path(folder), files.items(), replace_all=bool(files))
    os._exit(0)
"""


@pytest.fixture(scope="module")
def killed():
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", KILLER], cwd=ROOT, text=True, **pipes) as killer:

        def write(folder, files, step, calls=("mkdir", "replace", "rename", "unlink", "rmdir")):
            print(json.dumps([str(folder), files, step, calls]), file=killer.stdin, flush=True)
            status = int(killer.stdout.readline())
            assert status in (0, -signal.SIGKILL)
            return bool(status)

        yield write


def prepared(folder):
    write_folder(folder, OLD.items())
    (folder / "mine.txt").write_text("mine")
    return folder


def texts(folder):
    return {name: data.decode() for name, data in snapshot(folder).items() if name != MANIFEST}


def leftovers(folder):
    return list(folder.glob(".pinet-spice-*"))


def test_a_kill_at_any_step_leaves_the_old_output_or_the_new(tmp_path, killed):
    outcomes = []
    for step in itertools.count(1):
        folder = prepared(tmp_path / str(step))
        if not killed(folder, NEW, step):
            break
        write_folder(folder, [], replace_all=False)
        outcomes.append(
            [OLD | {"mine.txt": "mine"}, NEW | {"mine.txt.bak": "mine"}].index(texts(folder))
        )
        assert not leftovers(folder)
        # The manifest matches the files, so all of ours are known as ours.
        write_folder(folder, [])
        assert list(texts(folder).values()) == ["mine"]
    assert outcomes == sorted(outcomes) and set(outcomes) == {0, 1}


def test_a_kill_during_the_recovery_loses_nothing(tmp_path, killed):
    for step in itertools.count(1):
        folder = prepared(tmp_path / str(step))
        assert killed(folder, NEW, 10, ["replace"])
        if not killed(folder, {}, step):
            break
        write_folder(folder, [], replace_all=False)
        assert texts(folder) == OLD | {"mine.txt": "mine"} and not leftovers(folder)


def test_edits_made_after_the_kill_are_kept(tmp_path, killed):
    assert killed(prepared(tmp_path), NEW, 10, ["replace"])
    for name in ("a.txt", "mine.txt"):
        (tmp_path / name).write_text("edited")
    warnings = write_folder(tmp_path, [], replace_all=False)
    kept = {"a.txt": "edited", "a.txt.bak": "old a", "mine.txt": "edited", "mine.txt.bak": "mine"}
    assert texts(tmp_path) == OLD | kept
    assert "now a.txt.bak" in warnings[0] and "now mine.txt.bak" in warnings[1]


def test_a_run_that_still_writes_is_left_alone(tmp_path, killed):
    def slowly():
        yield "a.txt", "slow a"
        assert not killed(tmp_path, NEW, 0)
        assert len(leftovers(tmp_path)) == 1
        yield "z.txt", "slow z"

    assert write_folder(tmp_path, slowly()) == []
    assert texts(tmp_path) == {"a.txt": "slow a", "z.txt": "slow z"}


def test_without_locks_files_are_written_and_nothing_is_cleared(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    (tmp_path / ".pinet-spice-other/new").mkdir(parents=True)
    monkeypatch.setattr(fcntl, "flock", unsupported)
    write_folder(tmp_path, [("a.txt", "a")])
    assert (tmp_path / "a.txt").is_file() and len(leftovers(tmp_path)) == 1


def test_moved_output_with_no_journal_is_kept_in_sight(tmp_path):
    (tmp_path / ".pinet-spice-dead").mkdir()
    (tmp_path / ".pinet-spice-dead/old0").write_text("old a")
    assert "recovered" in write_folder(tmp_path, [])[0]
    assert texts(tmp_path)["recovered/old0"] == "old a" and not leftovers(tmp_path)


def test_a_users_folder_or_link_of_such_a_name_stays(tmp_path):
    for name in ("out/.pinet-spice-notes/todo.txt", "elsewhere/new/x.txt"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text("mine")
    (tmp_path / "out/.pinet-spice-link").symlink_to(tmp_path / "elsewhere")
    before = snapshot(tmp_path)
    write_folder(tmp_path / "out", [])
    assert snapshot(tmp_path).items() >= before.items() and len(leftovers(tmp_path / "out")) == 2


def test_a_journal_cannot_move_files_outside_the_folder(tmp_path):
    staging = tmp_path / "out/.pinet-spice-dead"
    (staging / "new").mkdir(parents=True)
    (staging / "new" / MANIFEST).touch()
    (staging / "journal").write_text(json.dumps([[], {"taken.txt": "../mine.txt"}, {}]))
    (tmp_path / "mine.txt").write_text("mine")
    write_folder(tmp_path / "out", [])
    assert (tmp_path / "mine.txt").read_text() == "mine"


def test_an_undo_that_fails_is_finished_by_the_next_run(tmp_path, monkeypatch):
    def failing(real):
        def call(source, target):
            if "a.txt" in (source.name, target.name) and target.parent == tmp_path:
                raise OSError(errno.EIO, "Input/output error")
            real(source, target)

        return call

    prepared(tmp_path)
    with monkeypatch.context() as patch:
        for name in ("replace", "rename"):
            patch.setattr(os, name, failing(getattr(os, name)))
        with pytest.raises(InputError, match="The next run there puts"):
            write_folder(tmp_path, NEW.items())
    write_folder(tmp_path, [], replace_all=False)
    assert texts(tmp_path) == OLD | {"mine.txt": "mine"}
