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

from pinet_spice.inputs.netlist_cards import Card, checked_text, read_cards
from pinet_spice.inputs.text import FileError
from pinet_spice.notation import quoted

MAX_ELEMENTS = 20_000
MAX_DEPTH = 30
WRAPPER = "pinet_two_port"
_DEFINITIONS = (".param", ".func", ".model", ".global", ".if", ".elseif", ".else", ".endif")
_MODEL_TYPES = r"r|res|c|l|d|npn|pnp|njf|pjf|nmos|pmos|vdmos|nmf|pmf|sw|csw|ltra"
_GROUNDS = ("0", "gnd", "ground", "ref", "com", "common", "agnd")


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
    top = _scopes(read_cards(path, warnings))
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
            yield checked_text(card)
    for child in scope.children.values():
        if child in used and child.card is not None:
            yield checked_text(child.card)
            yield from _emit(child, used)
            yield ".ends"
