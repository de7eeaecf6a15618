"""Choose a ladder's other parts again, around those that the user has pinned."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from pinet_spice.analysis.goal import Goal
from pinet_spice.analysis.response import part_impedance
from pinet_spice.model.circuit import BARE, Circuit, Pads, sections_at
from pinet_spice.model.lands import Lands, lands_like
from pinet_spice.model.layout import Position
from pinet_spice.model.parts import Part
from pinet_spice.model.request import Request
from pinet_spice.synthesis.buildable import retuned
from pinet_spice.synthesis.parts.catalogue import Catalogue, catalogue_for
from pinet_spice.synthesis.rework.places import Places
from pinet_spice.synthesis.rework.row_search import RowSearch

Placed = list[tuple[Position, Part | None]]


def around_pinned(
    placed: Placed,
    circuit: Circuit,
    pinned: Collection[int],
    request: Request,
    catalogue: Catalogue | None,
) -> Placed:
    """`placed` are the circuit's places, with the empty ones. Exact values start from a series."""
    positions, there = [at for at, _ in placed], [part for _, part in placed]
    if not (free := [index for index in range(len(placed)) if index not in pinned]):
        return placed
    mounting = circuit.mounting
    pads = mounting if isinstance(mounting, Pads) else BARE
    lands = mounting if isinstance(mounting, Lands) else lands_like(pads, positions)
    offer = catalogue or catalogue_for(replace(request, series="E24"))
    assert offer is not None
    goal = Goal.sampled(request.spec, 11)
    z = [part_impedance(part, goal.freq) if part else np.ones(len(goal.freq)) for part in there]
    board = Places(lands, there, z, goal, offer)
    row = RowSearch(board, skips_resonant=catalogue is not None).rows_changing(free)[0].tolist()
    for index in free:
        there[index] = None if row[index] == board.vacant[index] else offer.part(row[index])
    used = [index for index, part in enumerate(there) if part]
    if catalogue is None and set(used) & set(free):
        sections = sections_at(zip(positions, there, strict=True))
        stepped = Circuit(sections, lands.using([part is not None for part in there]))
        exact = retuned(
            stepped, request.spec, 4 if request.spec.holds_band else 2, [k in free for k in used]
        )
        for index, part in zip(used, exact.parts, strict=True):
            there[index] = replace(part, label=None) if index in free else there[index]
    return list(zip(positions, there, strict=True))
