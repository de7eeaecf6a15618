import contextvars
import json
import os
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from pinet_spice.cli.commands import app
from pinet_spice.spice import pool
from tests.support.examples import ROOT

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


def _refuse(constant):
    raise AssertionError(f"{constant} is not strict JSON")


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=_refuse)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The command in this process, started in the test's own folder."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        with pytest.raises(SystemExit) as ended:
            contextvars.copy_context().run(app, list(map(str, arguments)), prog_name="pinet-spice")
        return Ran(ended.value.code, *capsys.readouterr())

    return command


@pytest.fixture(scope="session")
def shared():
    """Other people's data files, which are not part of the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("the folder ../shared is absent")
    return folder


@pytest.fixture
def fresh_simulator():
    """No worker from before the test, and none left for after it."""
    pool.shut_down()
    yield
    pool.shut_down()
