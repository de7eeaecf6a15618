import numpy as np
import pytest
from pytest import approx

from pinet_spice import InputError
from pinet_spice.inputs.parts import sources
from pinet_spice.inputs.parts.library import read_library
from tests.support.examples import chip_impedance, write_library


def inductance(part, freq):
    return np.interp(freq, part.freq, part.impedance).imag / (2 * np.pi * freq)


def test_series_and_shunt_fixtures_are_told_apart_by_their_data(tmp_path):
    parts = write_library(tmp_path)
    library = read_library([tmp_path, tmp_path / "reel1"])
    assert sorted(part.name for part in library.parts) == sorted(parts)
    for part in library.parts:
        assert part.impedance == approx(chip_impedance(*parts[part.name], part.freq))


@pytest.mark.parametrize("fixture", ["series", "shunt"])
def test_a_vendors_inductor_reads_alike_in_both_fixtures(shared, fixture):
    [part] = read_library([shared / f"parts/fixtures/LQW15AN16NG80_{fixture}.s2p"]).parts
    assert part.name == "LQW15AN16NG80" and inductance(part, 1e9) * 1e9 == approx(15.588, abs=5e-4)


def test_a_file_that_names_no_fixture_is_read_by_its_data(shared):
    [part] = read_library([shared / "parts/fixtures/0603CT_10N.s2p"]).parts
    assert inductance(part, 250e6) * 1e9 == approx(10, rel=0.05)


def test_a_missing_empty_or_huge_folder_is_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="is not a folder"):
        read_library([tmp_path / "absent"])
    with pytest.raises(InputError, match="holds no Touchstone files"):
        read_library([tmp_path])
    write_library(tmp_path, 3)
    monkeypatch.setattr(sources, "MAX_FILES", 5)
    with pytest.raises(InputError, match="over 5 part files"):
        read_library([tmp_path])
