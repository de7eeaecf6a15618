"""What the bench has shown of one physical board."""

from dataclasses import dataclass

from pinet_spice.model.arrays import Array
from pinet_spice.model.lands import Lands
from pinet_spice.model.parts import Part

# For each land, the index of its piece, or None if it is empty or a link.
Filling = tuple[int | None, ...]


@dataclass(frozen=True, eq=False)
class Round:
    """One measurement, without its feeds and smoothed to a few points, of which f0 is one.

    `s` is (freq, 2, 2), (freq, 2, 1) if measured one way, or (freq, 1, 1). `noise` is that of each
    half of it. `z` holds the impedances, by their data, of the pieces that were fitted.
    """

    file: str
    filling: Filling
    freq: Array
    s: Array
    noise: Array
    reference: tuple[float, float]
    z: tuple[Array, ...]

    @property
    def is_one_port(self) -> bool:
        return self.s.shape[1] == 1


@dataclass(frozen=True)
class History:
    """`lands` are those of the design, before any fit. A piece is one physical part, as labelled;
    it keeps its own error from round to round. `advised` is what was to be fitted next."""

    lands: Lands
    pieces: tuple[Part, ...] = ()
    rounds: tuple[Round, ...] = ()
    advised: Filling = ()


@dataclass(frozen=True, eq=False)
class Retuning:
    """`phase_deg` encloses 19 in 20 outcomes, and `return_loss_db` is reached by as many. `chance`
    is that of meeting the spec. `fitted` is the model of the last round, shaped as its `s`."""

    history: History
    old_names: tuple[str, ...]
    phase_deg: tuple[float, float]
    return_loss_db: float
    chance: float
    fitted: Array


def changes(history: History) -> list[tuple[int, str, Part | None, Part | None]]:
    """The place, its position, and the old and new part, wherever those differ."""
    old, new = (
        [None if piece is None else history.pieces[piece] for piece in filling]
        for filling in (history.rounds[-1].filling, history.advised)
    )
    return [
        (place, seat.position, old[place], new[place])
        for place, seat in enumerate(history.lands.seats)
        if history.rounds[-1].filling[place] != history.advised[place]
    ]
