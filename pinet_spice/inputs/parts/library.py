"""Folders of vendors' two-port files, as the impedance of each part."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from pinet_spice.errors import InputError
from pinet_spice.inputs.text import FileError
from pinet_spice.inputs.touchstone.reader import SUFFIX, Touchstone, read_touchstone
from pinet_spice.model.request import Library, VendorData
from pinet_spice.notation import printable, quoted
from pinet_spice.parallel import mapped
from pinet_spice.progress import tracked

MAX_FILES = 10_000
MAX_FOLDER_ENTRIES = 200_000
_PART_NUMBER = re.compile(r"part\s?(?:number|no\.?|name)\s?[:=]\s*(\S+)", re.I)


def read_library(folders: Sequence[Path]) -> Library:
    files = list(dict.fromkeys(file.resolve() for folder in folders for file in _files(folder)))
    if len(files) > MAX_FILES:
        raise InputError(f"there are over {MAX_FILES:,} part files. Name fewer folders.")
    parts: dict[str, VendorData] = {}
    unreadable = []
    read = tracked(mapped(_part_or_cause, files, 100), "Reading parts", len(files))
    for file, found in zip(files, read, strict=True):
        if isinstance(found, str):
            unreadable.append((printable(file.name), found))
            continue
        number, data = found
        # The same part in two fixtures is one part. At another bias it goes by its file's name.
        if number in parts and _alike(parts[number].impedance, data[1]):
            continue
        names = (number, file.stem, f"{file.parent.name}/{file.name}", f"{number} ({len(parts)})")
        number = next(name for name in map(printable, names) if name not in parts)
        parts[number] = VendorData(number, *data)
    return Library(tuple(parts.values()), tuple(unreadable))


def _files(folder: Path) -> Iterator[Path]:
    if os.path.isfile(folder):
        yield folder
        return
    if not os.path.isdir(folder):
        raise InputError(f"{quoted(folder, 200)} is not a folder. Check the path.")
    entries = files = 0
    for parent, subfolders, names in os.walk(folder):
        subfolders[:] = sorted(
            name for name in subfolders if not name.startswith((".", "__MACOSX"))
        )
        entries += len(subfolders) + len(names)
        if entries > MAX_FOLDER_ENTRIES:
            raise InputError(
                f"{quoted(folder, 200)} holds over {MAX_FOLDER_ENTRIES:,} files. "
                "Name the subfolder with the parts."
            )
        for file in (Path(parent, name) for name in sorted(names) if not name.startswith(".")):
            if SUFFIX.fullmatch(file.suffix) and file.is_file():
                files += 1
                yield file
    if not files:
        raise InputError(
            f"{quoted(folder, 200)} holds no Touchstone files. "
            "Unpack the vendor's .s2p files there."
        )


def _part_or_cause(file: Path) -> tuple[str, tuple[np.ndarray, np.ndarray, np.ndarray]] | str:
    try:
        return _part(read_touchstone(file))
    except FileError as error:
        return error.cause


def _part(file: Touchstone) -> tuple[str, tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """In series, a lone part has S11 + S21 = 1; in shunt, S21 - S11 = 1."""
    if file.ports != 2 or file.reference[0] != file.reference[1]:
        raise FileError(file.path, None, "it is not a two-port with one reference resistance")
    (s11, s12), (s21, s22) = file.s.transpose(1, 2, 0)
    as_series = np.maximum(np.abs(s11 + s21 - 1), np.abs(s22 + s12 - 1))
    as_shunt = np.maximum(np.abs(s21 - s11 - 1), np.abs(s12 - s22 - 1))
    with np.errstate(all="ignore"):
        if np.median(as_series) <= np.median(as_shunt):
            stray, impedance = as_series, ((1 + s11) * (1 + s22) - s12 * s21) / (2 * s21)
        else:
            stray, impedance = as_shunt, 2 * s21 / ((1 - s11) * (1 - s22) - s12 * s21)
    sound = np.isfinite(impedance) & (impedance.imag != 0) & (file.freq > 0)
    if not sound.any():
        raise FileError(file.path, None, "its data shows no reactance")
    stated = _PART_NUMBER.search(file.comments)
    number = stated[1] if stated else re.sub(r"(?i)[_-](series|shunt)$", "", file.path.stem)
    return number, (file.freq[sound], impedance[sound] * file.reference[0], stray[sound])


def _alike(one: np.ndarray, other: np.ndarray) -> bool:
    return one.shape == other.shape and bool(np.allclose(one, other, rtol=1e-4, atol=0))
