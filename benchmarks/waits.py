"""The waits that users feel: whole commands, beside the first release in the same run."""

import compileall
import io
import json
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from measuring import PAPER_FLAGS, duration, require_equal, timed

ROOT = Path(__file__).parents[1]
FIRST_RELEASE = "184cf93"

Row = tuple[str, str, str, str, bool]
Command = Callable[..., str]


def _command(tree: Path, folder: Path) -> Command:
    # An installed package has its byte code, as numpy does.
    compileall.compile_dir(tree / "pinet_spice", quiet=1)

    def run(*flags: str) -> str:
        return subprocess.run(
            [sys.executable, "-m", "pinet_spice", *flags],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(tree)},
            capture_output=True,
            text=True,
            check=True,
        ).stdout

    return run


def _shortest(jobs: list[Callable[[], object]], repeats: int) -> list[float]:
    """Taking turns shares the machine's moods."""
    return np.min([[timed(job)[0] for job in jobs] for _ in range(repeats)], axis=0).tolist()


def _python(code: str, *arguments: str) -> Callable[[], object]:
    return lambda: subprocess.run([sys.executable, "-c", code, *arguments], check=True)


def _values(printed: str) -> list[float]:
    return [one["reactance"] for one in json.loads(printed)["elements"]]


def start_up(now: Command, first: Command, _: Path) -> Iterator[Row]:
    if now("design", *PAPER_FLAGS).count("PASS") != 2:
        raise SystemExit("design: the result is wrong, so no time counts.")
    jobs = [lambda run=run: run("design", *PAPER_FLAGS) for run in (now, first)]
    ours, before, numpy = _shortest([*jobs, _python("import numpy")], 25)
    shown = (f"{duration(one)}, {one / numpy:.2f} times" for one in (ours, before))
    yield "`design`, against `import numpy`", *shown, "3.5 times", ours <= 3.5 * numpy


def measured_load(now: Command, first: Command, folder: Path) -> Iterator[Row]:
    flags = ["design", "--freq", "2.45GHz", "--phase", "-60", "--points", "2001", "--load"]
    loads = str(ROOT / "examples/antenna.s1p"), "22-j16"
    jobs = [lambda r=run, z=load: r(*flags, z) for run in (now, first) for load in loads]
    times = np.reshape(_shortest(jobs, 5), (2, 2))
    shown = (f"{duration(file)}, {file / typed:.2f} times" for file, typed in times)
    is_met = times[0, 0] <= 1.5 * times[0, 1]
    yield "A measured load at 2,001 points, against a typed one", *shown, "1.5 times", is_met


def _write_library(folder: Path, count: int) -> None:
    """Series-fixture files of 401 points, half inductors and half capacitors."""
    freq = np.linspace(1e8, 8e9, 401)
    s = 2j * np.pi * freq
    for index, value in enumerate(np.geomspace(0.2, 20, count // 2)):
        inductor = 1 / (1 / (0.3 * value + s * value * 1e-9) + s * 0.03e-12)
        capacitor = 0.2 + s * 0.1e-9 + 1 / (s * value * 0.5e-12)
        for kind, z in (("L", inductor), ("C", capacitor)):
            s11, s21 = z / (z + 100), 100 / (z + 100)
            table = np.column_stack((freq, np.column_stack((s11, s21, s21, s11)).view(float)))
            np.savetxt(folder / f"{kind}{index}.s2p", table, "%.9g", header="Hz S RI R 50")


def vendor_files(now: Command, first: Command, folder: Path) -> Iterator[Row]:
    (folder / "parts").mkdir()
    _write_library(folder / "parts", 2000)
    flags = ["design", *PAPER_FLAGS, "--parts", "parts", "--json", "--out", "out"]
    require_equal("Vendor files", _values(now(*flags)), _values(first(*flags)), 1e-2)
    reading = "import glob, skrf, sys; [skrf.Network(f) for f in glob.glob(sys.argv[1] + '/*')]"
    jobs = [lambda: now(*flags), lambda: first(*flags), _python(reading, str(folder / "parts"))]
    ours, before, peer = _shortest(jobs, 3)
    job = f"A π from 2,000 vendor files (scikit-rf only reading them: {duration(peer)})"
    yield job, duration(ours), duration(before), "half", ours <= before / 2


def batch_files(now: Command, first: Command, folder: Path) -> Iterator[Row]:
    lines = [f"{20 + n / 10},{-10 - n % 150},3.25GHz" for n in range(1000)]
    (folder / "specs.csv").write_text("\n".join(["load,phase,freq", *lines]))
    ours, before = [], []
    for turn in range(2):
        ours.append(timed(lambda: now("batch", "specs.csv", "--out", f"now{len(ours)}"))[0])
        start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        first("batch", "specs.csv", "--out", f"first{turn}")
        before.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - start)
    shown = duration(min(ours)), f"{duration(min(before))} of CPU"
    yield "`batch --out`, 1,000 rows", *shown, "half", min(ours) <= min(before) / 2


def waits() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            tar.extractall(folder / "release")
        commands = _command(ROOT, folder), _command(folder / "release", folder)
        for measure in (start_up, measured_load, vendor_files, batch_files):
            yield from measure(*commands, folder)
