"""Anyone's SPICE file, reduced to the definitions that one two-port subcircuit needs.

Only known element lines and definitions are passed on, so no command in the file can reach
ngspice: `.control` blocks, `*#` lines, analyses and code models are all left behind.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pinet_spice.inputs.text import MEGABYTE, FileError, read_text, split_lines
from pinet_spice.notation import quoted

MAX_BYTES = 2 * MEGABYTE
MAX_ELEMENTS = 20_000
MAX_DEPTH = 30
MAX_INCLUDES = 100
WRAPPER = "pinet_two_port"
_ELEMENTS = "rlcktovifeghbxdqjmzsw"
_DEFINITIONS = (".param", ".func", ".model", ".global", ".if", ".elseif", ".else", ".endif")
_MODEL_TYPES = r"r|res|c|l|d|npn|pnp|njf|pjf|nmos|pmos|vdmos|nmf|pmf|sw|csw|ltra"
# A bare `ac` means 1.
_AC_VALUE = re.compile(r"\bac\b(?! ?=? ?(0+\.?0*|\.0+)( |$))")
_GROUNDS = ("0", "gnd", "ground", "ref", "com", "common", "agnd")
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


@dataclass(eq=False)
class _Scope:
    """A subcircuit, or the top level of the file."""

    card: Card | None = None
    parent: "_Scope | None" = None
    cards: list[Card] = field(default_factory=list)
    children: "dict[str, _Scope]" = field(default_factory=dict)

    def called_by(self, card: Card) -> "_Scope":
        name, scope = card.words[-1], self
        while name not in scope.children:
            if scope.parent is None:
                raise card.error(
                    f"the subcircuit {quoted(name)} is not defined. Add or .include it."
                )
            scope = scope.parent
        return scope.children[name]


class Netlist(NamedTuple):
    """`library` defines the subcircuit WRAPPER, with the pins in, out and ref."""

    library: str
    subckt: str
    warnings: tuple[str, ...]


def read_netlist(path: Path, subckt: str | None, has_states: bool = False) -> Netlist:
    warnings: list[str] = []
    top = _scopes(list(_cards(path, None, [0, 0], warnings)))
    name = _choose(top, path, subckt)
    chosen = top.children[name]
    sizes: dict[_Scope, int] = {}
    _size(chosen, sizes, ())
    assert chosen.card is not None
    nodes = _nodes(chosen.card, warnings)
    state = (" params: state=0", " state={state}") if has_states else ("", "")
    lines = [
        *_emit(top, sizes),
        f".subckt {WRAPPER} in out ref{state[0]}",
        f"x1 {nodes} {name}{state[1]}",
        ".ends",
    ]
    return Netlist("\n".join(lines) + "\n", name, tuple(dict.fromkeys(warnings)))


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


def _scopes(cards: list[Card]) -> _Scope:
    top = scope = _Scope()
    depth = 0
    for card in cards:
        keyword = re.split(r"[ (]", card.text, maxsplit=1)[0]
        if keyword == ".subckt":
            if len(card.words) < 2 or card.words[1] in scope.children:
                raise card.error("this subcircuit has no name, or one already taken. Rename it.")
            if (depth := depth + 1) > MAX_DEPTH:
                raise card.error(f"subcircuits nest deeper than the limit of {MAX_DEPTH}.")
            scope.children[card.words[1]] = scope = _Scope(card, scope)
        elif keyword == ".ends":
            if scope.parent is None:
                raise card.error(".ends has no .subckt before it. Remove it.")
            scope, depth = scope.parent, depth - 1
        elif keyword in _DEFINITIONS or (scope is not top and not keyword.startswith(".")):
            scope.cards.append(card)
    if scope.card is not None:
        raise scope.card.error("this subcircuit has no .ends; the file may be cut off.")
    return top


def _choose(top: _Scope, path: Path, wanted: str | None) -> str:
    if not top.children:
        raise FileError(
            path,
            None,
            "holds no subcircuit. Put the network between `.subckt network in out` and `.ends`.",
        )
    names = ", ".join(quoted(name) for name in itertools.islice(top.children, 20))
    if wanted is not None:
        if wanted.lower() not in top.children:
            raise FileError(path, None, f"has no subcircuit {quoted(wanted)}. It has {names}.")
        return wanted.lower()
    called = {
        card.words[-1]
        for one in top.children.values()
        for card in one.cards
        if card.text[0] == "x" and card.words
    }
    outermost = [name for name in top.children if name not in called] or list(top.children)
    if len(outermost) > 1 and "network" not in outermost:
        raise FileError(path, None, f"has several subcircuits: {names}. Choose one with --subckt.")
    return "network" if "network" in outermost else outermost[0]


def _size(scope: _Scope, sizes: dict[_Scope, int], callers: tuple[_Scope, ...]) -> int:
    """The number of elements once expanded. `sizes` ends up holding every subcircuit in use."""
    assert scope.card is not None
    if scope in callers or len(callers) > MAX_DEPTH:
        raise scope.card.error(f"this subcircuit calls itself, or nests deeper than {MAX_DEPTH}.")
    if scope not in sizes:
        total = len(scope.cards)
        for card in scope.cards:
            if card.text[0] == "x" and card.words:
                total += _size(scope.called_by(card), sizes, (*callers, scope))
        if total > MAX_ELEMENTS:
            raise scope.card.error(f"it expands to over {MAX_ELEMENTS:,} elements, the limit.")
        sizes[scope] = total
    return sizes[scope]


def _nodes(card: Card, warnings: list[str]) -> str:
    pins = card.words[2:]
    if len(pins) not in (2, 3):
        raise card.error(
            f"the subcircuit has {len(pins)} pins. A two-port needs `in out` with node 0 as its "
            "ground, or `in out ground`. Wrap it in one that has."
        )
    nodes = ["in", "out"]
    if len(pins) == 3:
        grounds = [index for index, pin in enumerate(pins) if pin in _GROUNDS]
        nodes.insert(grounds[-1] if grounds else 2, "ref")
        if nodes[2] != "ref":
            warnings.append(f"the pin {quoted(pins[grounds[-1]])} is taken as the ground.")
    return " ".join(nodes)


def _emit(scope: _Scope, used: dict[_Scope, int]) -> Iterator[str]:
    for card in scope.cards:
        is_foreign_model = card.text.startswith(".model") and not re.match(
            rf"\.model \S+ ({_MODEL_TYPES})\b", card.text
        )
        if not is_foreign_model:
            yield _checked(card)
    for child in scope.children.values():
        if child in used and child.card is not None:
            yield _checked(child.card)
            yield from _emit(child, used)
            yield ".ends"


def _checked(card: Card) -> str:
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
