"""Folders of vendors' two-port files, as the impedance of each part."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pinet_spice.errors import InputError
from pinet_spice.inputs.parts.vendor_file import part_data
from pinet_spice.inputs.text import FileError
from pinet_spice.inputs.touchstone.reader import SUFFIX, read_touchstone
from pinet_spice.model.library import Library, PartData
from pinet_spice.notation import printable, quoted
from pinet_spice.parallel import mapped
from pinet_spice.progress import tracked

MAX_FILES = 10_000
MAX_FOLDER_ENTRIES = 200_000


def read_library(folders: Sequence[Path]) -> Library:
    files = list(dict.fromkeys(file.resolve() for folder in folders for file in _files(folder)))
    if len(files) > MAX_FILES:
        raise InputError(f"there are over {MAX_FILES:,} part files. Name fewer folders.")
    parts: dict[str, PartData] = {}
    unreadable = []
    read = tracked(mapped(_part_or_cause, files, 100), "Reading parts", len(files))
    for file, found in zip(files, read, strict=True):
        if isinstance(found, str):
            unreadable.append((printable(file.name), found))
            continue
        number = found.name
        # The same part in two fixtures is one part. At another bias it goes by its file's name.
        if number in parts and _alike(parts[number].impedance, found.impedance):
            continue
        names = (number, file.stem, f"{file.parent.name}/{file.name}", f"{number} ({len(parts)})")
        number = next(name for name in map(printable, names) if name not in parts)
        parts[number] = replace(found, name=number, label=replace(found.label, number=number))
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


def _part_or_cause(file: Path) -> PartData | str:
    try:
        return part_data(read_touchstone(file))
    except FileError as error:
        return error.cause


def _alike(one: np.ndarray, other: np.ndarray) -> bool:
    return one.shape == other.shape and bool(np.allclose(one, other, rtol=1e-4, atol=0))
