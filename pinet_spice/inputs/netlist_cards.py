"""A SPICE file as its logical lines."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pinet_spice.inputs.text import MEGABYTE, FileError, read_text, split_lines
from pinet_spice.notation import quoted

MAX_BYTES = 2 * MEGABYTE
MAX_INCLUDES = 100
_ELEMENTS = "rlcktovifeghbxdqjmzsw"
# A bare `ac` means 1.
_AC_VALUE = re.compile(r"\bac\b(?! ?=? ?(0+\.?0*|\.0+)( |$))")
_SPELLINGS = str.maketrans(
    {"µ": "u", "μ": "u", "ω": "", "−": "-", "\xa0": " ", "\t": " ", "\f": " "}
)


class Card(NamedTuple):
    path: Path
    line: int
    text: str

    @property
    def words(self) -> list[str]:
        """The words before any parameter."""
        head = re.split(r"params:|(?<!\S)[^\s=]+ ?=", self.text, maxsplit=1)[0]
        return head.replace("(", " ").replace(")", " ").split()

    def error(self, cause: str) -> FileError:
        return FileError(self.path, self.line, cause)


def read_cards(path: Path, warnings: list[str]) -> list[Card]:
    """In lower case, with includes followed and commands left out."""
    return list(_cards(path, None, [0, 0], warnings))


def _joined(path: Path, text: str) -> Iterator[Card]:
    """Lines without their comments, with continuations joined."""
    pieces: list[str] = []
    start, continued = 0, False
    for number, line in enumerate(split_lines(text), 1):
        line = re.split(r";|(?<!\S)\$|(?<!\S)//", line, maxsplit=1)[0].strip()
        if not line or line[0] == "*":
            continue
        if not (line[0] == "+" or continued):
            if pieces:
                yield Card(path, start, " ".join(pieces))
            pieces, start = [], number
        continued = line.endswith("\\\\")
        pieces.append(line.removeprefix("+").removesuffix("\\\\"))
    if pieces:
        yield Card(path, start, " ".join(pieces))


def _cards(path: Path, section: str | None, read: list[int], warnings: list[str]) -> Iterator[Card]:
    """`read` counts the files and characters so far, and `section` picks one of a `.lib` file."""
    text = read_text(path, MAX_BYTES)
    read[:] = read[0] + 1, read[1] + len(text)
    if read[0] > MAX_INCLUDES or read[1] > MAX_BYTES:
        cause = f"includes pass the limit of {MAX_INCLUDES} files or {MAX_BYTES // MEGABYTE} MB."
        raise FileError(path, None, f"{cause} Does a file include itself?")
    inside, in_control = None, False
    for raw in _joined(path, text):
        card = raw._replace(text=" ".join(raw.text.lower().translate(_SPELLINGS).split()))
        keyword = card.text.partition(" ")[0]
        if in_control or keyword == ".control":
            in_control = keyword != ".endc"
            warnings.append("the commands in the file's .control block were not run.")
        elif keyword == ".endl":
            inside = None
        elif keyword in (".include", ".inc", ".lib"):
            names = ["".join(m) for m in re.findall(r""""([^"]*)"|'([^']*)'|(\S+)""", raw.text)][1:]
            if not names:
                raise card.error(f"{keyword} names no file.")
            if keyword == ".lib" and len(names) == 1 and not re.search(r"[./\\]", names[0]):
                inside = names[0].lower()
            elif inside == section:
                wanted = names[1].lower() if keyword == ".lib" and names[1:] else None
                yield from _cards(path.parent / names[0].replace("\\", "/"), wanted, read, warnings)
        elif keyword in (".option", ".options", ".temp"):
            warnings.append(f"the file's {keyword} lines were left out.")
        elif keyword and inside == section:
            yield card


def checked_text(card: Card) -> str:
    """The card as ngspice may have it. One that it would misread is refused or respelt."""
    text = card.text
    if odd := re.search(r"[^ -~]|[`\\$]", text):
        raise card.error(f"the character {quoted(odd[0])} has no meaning here. Remove it.")
    if text[0] != "." and text[0] not in _ELEMENTS:
        raise card.error(f"{quoted(text)} is no element that can be checked. Remove or replace it.")
    if text[0] in "vi" and _AC_VALUE.search(" ".join(text.split()[3:])):
        raise card.error("a source with an AC value would add to the test signal. Set it to 0.")
    # Within a function's brackets, a comma parts its arguments.
    after_brackets = re.split(r"[()]", text)[-1]
    if text.startswith(("r", "l", "c", ".param")) and re.search(
        r"[ ={][\d.]*\d,\d", after_brackets
    ):
        raise card.error("SPICE has no decimal comma, and would misread this value. Use a point.")
    # ngspice reads 4k7 as 4k, and 2n2 as 2n.
    if text[0] in "rlc":
        *head, value = text.split(" ", 3)
        return " ".join([*head, _without_infix(value) if len(head) == 3 else value])
    head_end = text.find("=")
    return text if head_end < 0 else text[:head_end] + _without_infix(text[head_end:], "[={] ?")


def _without_infix(text: str, before: str = "^|[={] ?") -> str:
    def plain(found: re.Match[str]) -> str:
        return f"{found[1]}{found[2]}.{found[4]}{found[3].replace('r', '')}"

    return re.sub(rf"({before})(\d+)(meg|[fpnumkgr])(\d+)(?=[hf]?\b)", plain, text)
