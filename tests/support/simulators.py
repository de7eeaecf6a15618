"""The real worker and the real ngspice, with one thing changed; and plain `ngspice -b`."""

import subprocess
from pathlib import Path

from pinet_spice.spice import pool

_WRAPPER = """
import importlib.util, os, signal, time
from PySpice.Spice.NgSpice.Shared import NgSpiceShared, ffi

spec = importlib.util.spec_from_file_location("worker", {worker!r})
worker = importlib.util.module_from_spec(spec)
spec.loader.exec_module(worker)
original = NgSpiceShared.exec_command

def exec_command(self, command, *arguments, **options):
    def say(line):
        self._send_char(ffi.new("char[]", line.encode()), 0, ffi.new_handle(self))
    if command.startswith("ac "):
        {action}
    return original(self, command, *arguments, **options)

NgSpiceShared.exec_command = exec_command
worker.main()
"""


def before_each_analysis(action, tmp_path, monkeypatch):
    """Run a line of Python in the worker. `say` prints as the ngspice library does."""
    script = tmp_path / "changed_worker.py"
    script.write_text(_WRAPPER.format(worker=str(pool.WORKER_SCRIPT), action=action))
    monkeypatch.setattr(pool, "WORKER_SCRIPT", script)


def plain_ngspice(deck: Path):
    """Its output. A warning, an error or a bad status fails the test."""
    ran = subprocess.run(
        ["ngspice", "-b", deck.name], cwd=deck.parent, capture_output=True, text=True, timeout=120
    )
    said = (ran.stdout + ran.stderr).lower().splitlines()
    assert ran.returncode == 0, ran.stderr
    assert not [line for line in said if "warning" in line or "error" in line]
    return ran.stdout
