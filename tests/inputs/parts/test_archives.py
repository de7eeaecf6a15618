import zipfile

import pytest

from pinet_spice import InputError
from pinet_spice.inputs.parts import sources
from pinet_spice.inputs.parts.library import read_library
from tests.support.examples import snapshot, write_library


@pytest.fixture
def archive(tmp_path):
    write_library(tmp_path / "loose", 2)
    (tmp_path / "zipped").mkdir()
    with zipfile.ZipFile(tmp_path / "zipped/parts.ZIP", "w", zipfile.ZIP_DEFLATED) as file:
        for name, data in snapshot(tmp_path / "loose").items():
            file.writestr(name, data)
            file.writestr(f"__MACOSX/{name}", b"\0")
        file.writestr("readme.txt", "text")
    return tmp_path / "zipped/parts.ZIP"


def test_an_archive_reads_as_its_files(archive, tmp_path):
    loose = {p.name: p.impedance.tolist() for p in read_library([tmp_path / "loose"]).parts}
    for path in (archive, archive.parent, tmp_path):
        library = read_library([path])
        assert {p.name: p.impedance.tolist() for p in library.parts} == loose
        assert len(loose) == 4 and not library.unreadable


@pytest.mark.parametrize(("limit", "said"), [("MAX_FILES", "over 3 part"), ("MAX_UNPACKED", "MB")])
def test_archives_have_limits(archive, monkeypatch, limit, said):
    monkeypatch.setattr(sources, limit, 3)
    with pytest.raises(InputError, match=said):
        read_library([archive])


def test_a_cut_archive_is_an_error_only_if_it_is_named(archive, tmp_path):
    archive.write_bytes(archive.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        read_library([archive])
    library = read_library([tmp_path])
    assert len(library.parts) == 4 and "damaged" in dict(library.unreadable)["parts.ZIP"]


def test_an_encrypted_archive_is_refused(archive):
    data = bytearray(archive.read_bytes())
    data[data.index(b"PK\1\2") + 8] |= 1
    archive.write_bytes(data)
    with pytest.raises(InputError, match="encrypted"):
        read_library([archive])


def test_members_that_cannot_be_read_are_listed(archive):
    with zipfile.ZipFile(archive, "a") as file:
        file.writestr("inner.zip", "text")
        file.writestr("other.s2p", "text", zipfile.ZIP_BZIP2)
    data = bytearray(archive.read_bytes())
    data[200] ^= 255
    archive.write_bytes(data)
    library = read_library([archive])
    assert len(library.parts) == len(library.unreadable) == 3
