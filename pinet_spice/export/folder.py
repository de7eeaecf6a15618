"""The one place that writes files: all of them or, after any failure, none.

A manifest of checksums tells our files from the user's. Ours are replaced, or removed once stale.
The user's are never lost: one that is in the way is renamed.

Files are made in a staging folder, which holds:

    lock     locked while its run lives; the system unlocks it however the run ends
    new/     the files to move in, of which the manifest goes last
    old/     earlier output that was moved out
    journal  the planned moves, from which a later run undoes those of a killed one
"""

import contextlib
import hashlib
import itertools
import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from pinet_spice.errors import InputError
from pinet_spice.notation import printable

MANIFEST = ".pinet-spice.json"
_STAGING = ".pinet-spice-"
# What touchstone.cir leaves behind. It describes the network.lib of its day.
_BY_PRODUCT = "ngspice.s2p"


class _Plan(NamedTuple):
    """The moves in their order, by names inside the folder: out to `old/`, to a backup, and in."""

    discarded: list[str]
    backups: dict[str, str]
    checksums: dict[str, str]


def write_folder(
    folder: Path, files: Iterable[tuple[str, str]], replace_all: bool = True
) -> list[str]:
    """Returns warnings. With `replace_all`, earlier output that is not written again goes."""
    created = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    recovered: list[str] = []
    staging = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _staging(folder, recovered) as staging:
            written = {name: _stage(staging / "new" / name, text) for name, text in files}
            with _lock(folder, wait=True):
                # Another run may have finished, or died, while the files were made.
                _clear_dead_runs(folder, recovered, own=staging)
                earlier = _read_manifest(folder)
                manifest = json.dumps(written if replace_all else earlier | written, indent=0)
                stale = [name for name in earlier if replace_all and name not in written]
                plan, warnings = _plan(folder, earlier, written, stale)
                plan.checksums[MANIFEST] = _stage(staging / "new" / MANIFEST, manifest)
                _move_all(folder, staging, plan)
        created = _subfolders(folder, stale)
        return [*dict.fromkeys(recovered), *warnings]
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        cause = (
            "it is a file"
            if isinstance(error, FileExistsError)
            else getattr(error, "strerror", None) or error
        )
        is_half_moved = staging is not None and os.path.lexists(staging / "journal")
        state = (
            "The next run there puts its files in order"
            if is_half_moved
            else "Nothing there was changed"
        )
        raise InputError(
            f"cannot write to {printable(str(folder))}: {cause}. {state}.\n"
            "Free some space, check its permissions, or choose another folder."
            + "".join(f"\nNote that {warning}" for warning in dict.fromkeys(recovered))
        ) from None
    finally:
        _remove_if_empty(created)


@contextlib.contextmanager
def _lock(path: Path, *, wait: bool) -> Iterator[bool]:
    """Whether the lock was had: not if another run holds it, or the file system has no locks."""
    with contextlib.ExitStack() as stack:
        is_held = False
        if sys.platform != "win32":
            import fcntl

            flags = os.O_RDONLY if path.is_dir() else os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW
            with contextlib.suppress(OSError):
                descriptor = os.open(path, flags, 0o600)
                stack.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
                is_held = True
        yield is_held


@contextlib.contextmanager
def _staging(folder: Path, warnings: list[str]) -> Iterator[Path]:
    with contextlib.ExitStack() as stack:
        # Under the folder's lock, no other run sees the new folder before it is locked too.
        with _lock(folder, wait=True):
            _clear_dead_runs(folder, warnings)
            own_lock = stack.enter_context(contextlib.ExitStack())
            staging = Path(tempfile.mkdtemp(prefix=_STAGING, dir=folder))
            stack.callback(_remove_if_settled, staging)
            own_lock.enter_context(_lock(staging / "lock", wait=False))
        yield staging


def _remove_if_settled(staging: Path) -> None:
    """While there is a journal, the folder may hold the only copy of earlier output."""
    if not os.path.lexists(staging / "journal"):
        shutil.rmtree(staging, ignore_errors=True)


def _subfolders(folder: Path, names: Iterable[str]) -> list[Path]:
    return [folder / parent for name in names for parent in PurePosixPath(name).parents[:-1]]


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for path in folders:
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


def _free_name(path: Path, ending: str = ".bak") -> Path:
    names = (path.with_name(f"{path.name}{ending}{number or ''}") for number in itertools.count())
    return next(name for name in names if not os.path.lexists(name))


def _plan(
    folder: Path, earlier: dict[str, str], written: dict[str, str], stale: list[str]
) -> tuple[_Plan, list[str]]:
    plan, warnings = _Plan([], {}, dict(written)), []

    def set_aside(path: Path, why: str) -> None:
        backup = _free_name(path)
        plan.backups[path.relative_to(folder).as_posix()] = backup.relative_to(folder).as_posix()
        warnings.append(f"{printable(str(path))} {why}, and is now {printable(backup.name)}.")

    for name in [*stale, *written]:
        path = folder / name
        if not _is_inside(folder, name):
            raise OSError(f"{path.parent.name} is a link to another folder")
        is_there = os.path.lexists(path)
        checksum = _checksum(path) if is_there else None
        if checksum and checksum in (earlier.get(name), written.get(name)):
            plan.discarded.append(name)
        elif is_there and name in written:
            set_aside(path, "was yours or was edited")
        elif is_there:
            warnings.append(
                f"{printable(str(path))} is from an older design, but was edited and is kept."
            )
        by_product = path.with_name(_BY_PRODUCT)
        if path.name == "network.lib" and checksum != written.get(name) and by_product.is_file():
            set_aside(by_product, "describes an older network")
    if (folder / MANIFEST).is_file():
        plan.discarded.append(MANIFEST)
    elif os.path.lexists(folder / MANIFEST):
        set_aside(folder / MANIFEST, "was yours")
    return plan, warnings


def _move_all(folder: Path, staging: Path, plan: _Plan) -> None:
    moves = [
        *((folder / name, staging / "old" / str(at)) for at, name in enumerate(plan.discarded)),
        *((folder / name, folder / backup) for name, backup in plan.backups.items()),
        *((staging / "new" / name, folder / name) for name in plan.checksums),
    ]
    try:
        _write_journal(staging, plan)
        for source, target in moves:
            target.parent.mkdir(exist_ok=True)
            os.replace(source, target)
    except BaseException:
        _undo(folder, staging, plan)
        (staging / "journal").unlink(missing_ok=True)
        raise
    (staging / "journal").unlink()


def _write_journal(staging: Path, plan: _Plan) -> None:
    """It is whole and on the disk before the first move, in case the power fails."""
    with (staging / "journal.part").open("w", encoding="ascii") as file:
        json.dump(plan, file)
        file.flush()
        os.fsync(file.fileno())
    os.rename(staging / "journal.part", staging / "journal")
    # Not every system can flush a folder.
    with contextlib.suppress(OSError):
        descriptor = os.open(staging, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _undo(folder: Path, staging: Path, plan: _Plan) -> list[str]:
    """Reads from the files how far the moves came, so it can itself be cut short and run again.

    Nothing is overwritten: the user may have changed the folder since.
    """
    warnings = []
    for name, checksum in reversed(plan.checksums.items()):
        staged = staging / "new" / name
        if not os.path.lexists(staged) and _checksum(folder / name) == checksum:
            staged.parent.mkdir(parents=True, exist_ok=True)
            os.rename(folder / name, staged)
    for name, backup in plan.backups.items():
        if os.path.lexists(folder / backup) and not os.path.lexists(folder / name):
            os.rename(folder / backup, folder / name)
    _remove_if_empty(_subfolders(folder, plan.checksums))
    for at, name in enumerate(plan.discarded):
        old, path = staging / "old" / str(at), folder / name
        if not os.path.lexists(old):
            continue
        target = _free_name(path) if os.path.lexists(path) else path
        target.parent.mkdir(parents=True, exist_ok=True)
        os.rename(old, target)
        if target != path:
            warnings.append(_moved_by_killed_run(path, target))
    return warnings


def _moved_by_killed_run(path: Path, backup: Path) -> str:
    return printable(f"a run that was killed had moved {path}; it is now {backup.name}.")


def _clear_dead_runs(folder: Path, warnings: list[str], own: Path | None = None) -> None:
    for staging in sorted(folder.glob(f"{_STAGING}*")):
        if staging != own and _is_staging(staging):
            with _lock(staging / "lock", wait=False) as is_dead:
                if is_dead:
                    warnings += _recover(folder, staging)


def _is_staging(path: Path) -> bool:
    """A user's folder may have such a name too, and another user's cannot be read."""
    try:
        return not path.is_symlink() and all(
            re.fullmatch(r"lock|new|old\d*|journal(\.part)?", name) for name in os.listdir(path)
        )
    except OSError:
        return False


def _recover(folder: Path, staging: Path) -> list[str]:
    plan, warnings = _read_journal(folder, staging), []
    if plan is not None:
        if os.path.lexists(staging / "new" / MANIFEST):
            warnings = _undo(folder, staging, plan)
        warnings += [
            _moved_by_killed_run(folder / name, folder / backup)
            for name, backup in plan.backups.items()
            if os.path.lexists(folder / backup)
        ]
        (staging / "journal").unlink()
    # Earlier releases moved files to old0, old1 and so on, and kept no journal.
    elif os.path.lexists(staging / "journal") or any(staging.glob("old[0-9]*")):
        kept = staging.rename(_free_name(folder / "recovered", ""))
        return [
            f"a run that was killed had moved earlier output, which is now in "
            f"{printable(str(kept))}. Delete that folder if you do not need it."
        ]
    _remove_if_settled(staging)
    return warnings


def _read_journal(folder: Path, staging: Path) -> _Plan | None:
    """None unless it is sound, and all its moves stay inside the folder."""
    try:
        plan = _Plan(*json.loads((staging / "journal").read_bytes()))
        names = [*plan.discarded, *itertools.chain(*plan.backups.items()), *plan.checksums.keys()]
        staged = ["old/0", *(f"new/{name}" for name in plan.checksums)]
        is_inside = all(_is_inside(folder, name) for name in names)
        return plan if is_inside and all(_is_inside(staging, name) for name in staged) else None
    except (OSError, ValueError, TypeError, AttributeError, RecursionError):
        return None
