"""The one place that writes files: all of them or, after any failure, none.

A manifest of checksums tells our files from the user's. Ours are replaced, or removed once stale.
The user's are never lost: one that is in the way is renamed.
"""

import contextlib
import hashlib
import itertools
import json
import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from pinet_spice.errors import InputError
from pinet_spice.notation import printable

MANIFEST = ".pinet-spice.json"
# What touchstone.cir leaves behind. It describes the network.lib of its day.
_BY_PRODUCT = "ngspice.s2p"


def write_folder(
    folder: Path, files: Iterable[tuple[str, str]], replace_all: bool = True
) -> list[str]:
    """Returns warnings. With `replace_all`, earlier output that is not written again goes."""
    created = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    staging = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".pinet-spice-", dir=folder))
        earlier = _read_manifest(folder)
        written = {name: _stage(staging / "new" / name, text) for name, text in files}
        _stage(
            staging / "new" / MANIFEST,
            json.dumps(written if replace_all else earlier | written, indent=0),
        )
        stale = [name for name in earlier if replace_all and name not in written]
        moves, warnings = _plan(folder, staging, earlier, written, stale)
        _move_all(moves)
        created = [folder / parent for name in stale for parent in PurePosixPath(name).parents[:-1]]
        return warnings
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        cause = (
            "it is a file"
            if isinstance(error, FileExistsError)
            else getattr(error, "strerror", None) or error
        )
        raise InputError(
            f"cannot write to {printable(str(folder))}: {cause}. Nothing there was changed.\n"
            "Free some space, check its permissions, or choose another folder."
        ) from None
    finally:
        if staging is not None:
            shutil.rmtree(staging, ignore_errors=True)
        # Only empty folders go: those made in vain, or those that stale files have left.
        for path in created:
            with contextlib.suppress(OSError, ValueError):
                path.rmdir()


def _stage(path: Path, text: str) -> str:
    data = text.encode(errors="replace")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return hashlib.sha256(data).hexdigest()


def _checksum(path: Path) -> str | None:
    if path.is_symlink() or not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _is_inside(folder: Path, name: str) -> bool:
    """Neither `..` nor a linked subfolder may lead out."""
    path = PurePosixPath(name)
    if path.is_absolute() or ".." in path.parts or set(name) & set("\\:\0") or not path.parts:
        return False
    return not any((folder / parent).is_symlink() for parent in path.parents[:-1])


def _read_manifest(folder: Path) -> dict[str, str]:
    """Without a sound manifest, every file counts as the user's."""
    try:
        entries = json.loads((folder / MANIFEST).read_bytes()).items()
    except (OSError, ValueError, AttributeError, RecursionError):
        return {}
    return {
        name: sum_ for name, sum_ in entries if isinstance(sum_, str) and _is_inside(folder, name)
    }


def _plan(
    folder: Path, staging: Path, earlier: dict[str, str], written: dict[str, str], stale: list[str]
) -> tuple[list[tuple[Path, Path]], list[str]]:
    moves, warnings = [], []
    discarded = (staging / f"old{number}" for number in itertools.count())

    def set_aside(path: Path, why: str) -> None:
        names = (path.with_name(f"{path.name}.bak{number or ''}") for number in itertools.count())
        backup = next(name for name in names if not os.path.lexists(name))
        moves.append((path, backup))
        warnings.append(f"{printable(str(path))} {why}, and is now {printable(backup.name)}.")

    for name in [*stale, *written]:
        path = folder / name
        if not _is_inside(folder, name):
            raise OSError(f"{path.parent.name} is a link to another folder")
        is_there = os.path.lexists(path)
        checksum = _checksum(path) if is_there else None
        if checksum and checksum in (earlier.get(name), written.get(name)):
            moves.append((path, next(discarded)))
        elif is_there and name in written:
            set_aside(path, "was yours or was edited")
        elif is_there:
            warnings.append(
                f"{printable(str(path))} is from an older design, but was edited and is kept."
            )
        by_product = path.with_name(_BY_PRODUCT)
        if path.name == "network.lib" and checksum != written.get(name) and by_product.is_file():
            set_aside(by_product, "describes an older network")
    if os.path.lexists(folder / MANIFEST):
        moves.append((folder / MANIFEST, next(discarded)))
    return moves + [
        (staging / "new" / name, folder / name) for name in [*written, MANIFEST]
    ], warnings


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(exist_ok=True)
            begun.append((source, target))
            os.replace(source, target)
    except BaseException:
        for source, target in reversed(begun):
            if not os.path.lexists(source):
                os.rename(target, source)
        raise
