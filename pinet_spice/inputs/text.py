"""The one place that reads a user's file and decodes its text."""

import codecs
import io
import os
from pathlib import Path

from pinet_spice.errors import InputError
from pinet_spice.notation import printable

MEGABYTE = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class FileError(InputError):
    """Names the file and, where there is one, the line."""

    def __init__(self, path: Path, line: int | None, cause: str) -> None:
        self.cause = cause if line is None else f"line {line}: {cause}"
        super().__init__(f"{printable(str(path))}{':' if line is None else ','} {self.cause}")

    def __reduce__(self) -> tuple[type[InputError], tuple[str]]:
        """So that it can come back from another process."""
        return InputError, (str(self),)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # Asking for the whole limit would allocate it. Only a pipe holds more than its size.
            data = b"" if size > limit else file.read(size + 1)
            if len(data) > size:
                data += file.read(limit - size)
            too_large = max(len(data), size) > limit
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise FileError(path, None, f"cannot be read ({cause}). Check the path.") from None
    if too_large:
        raise FileError(
            path, None, f"is over the limit of {limit // MEGABYTE} MB. Save a smaller part of it."
        )
    return data


def decode(data: bytes, path: Path, encoding: str | None = None) -> tuple[str, bool]:
    """The text, and whether its encoding had to be guessed."""
    guessed = False
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if not (marked or encoding) and head.count(0) > len(head) // 4:
        marked = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(marked or encoding or "utf-8")
    except LookupError:
        raise FileError(path, None, f"{encoding!r} is no known encoding. Try cp1252.") from None
    except ValueError:
        if marked or encoding:
            cause = f"is not valid {marked or encoding} text; it may be cut off. Save it again."
            raise FileError(path, None, cause) from None
        text, guessed = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), True
    # DOS programs end a file with Ctrl-Z, and some instruments pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise FileError(path, None, "is not a text file. Export it again as text.")
    if not text.strip():
        raise FileError(path, 1, "the file is empty. Save it again.")
    return text, guessed


def read_text(path: Path, limit: int) -> str:
    return decode(read_bytes(path, limit), path)[0]


def split_lines(text: str) -> list[str]:
    """At any of the three line ends, and nowhere else."""
    if "\r" in text:
        text = io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)
    return text.split("\n")
