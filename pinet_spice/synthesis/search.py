"""From a request to a circuit of the parts on offer, and the alternatives that were tried."""

from collections.abc import Iterable
from dataclasses import replace

from pinet_spice import notation
from pinet_spice.analysis.figures import judge
from pinet_spice.errors import InputError
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.request import Request
from pinet_spice.model.result import Judged
from pinet_spice.model.spec import MatchSpec, ShifterSpec, Spec
from pinet_spice.synthesis.buildable import Supply, reactance_ranges
from pinet_spice.synthesis.ladders.polishing import DEFAULT_MAX_ELEMENTS, best_ladders
from pinet_spice.synthesis.narrowband.sizing import Sized, size_narrowband
from pinet_spice.synthesis.parts.catalogue import Catalogue
from pinet_spice.synthesis.parts.selection import choose_parts
from pinet_spice.synthesis.shifter.whole import best_shifters

# Real parts can lose the margin. So many sizes that meet the goal on paper are tried with them.
_SIZES_TRIED = 3
# Where the goal is out of reach, a larger design must be this much better to be preferred.
_WORTH_MORE = 0.98
# Below any real network's loss, so that a search for it ends with the least loss there is.
_NO_LOSS_DB = 1e-3


def synthesise(request: Request, catalogue: Catalogue | None) -> Sized:
    spec = request.spec
    ranges = catalogue.ranges() if catalogue and catalogue.data else reactance_ranges(spec)
    supply = Supply(ranges, request.quality, request.mounting, request.switch)
    if isinstance(spec, ShifterSpec):
        shifters = ([one] for one in best_shifters(spec, supply))
        return _smallest(shifters, spec, catalogue, "shifter")
    if request.topology is None:
        longest = request.max_elements or DEFAULT_MAX_ELEMENTS
        sized = _ladder(spec, supply, longest, catalogue)
    else:
        sized = _narrowband(request, catalogue)
        longest = len(sized.circuit.parts)
    if catalogue and catalogue.data:
        supply = replace(supply, quality=catalogue.quality())
    is_pinned = bool(request.q or request.solution or request.tune_out)
    return _honest(sized, supply, longest, catalogue, is_pinned)


def _narrowband(request: Request, catalogue: Catalogue | None) -> Sized:
    sized = size_narrowband(request)
    if catalogue is not None:
        sized.circuit, runners_up = choose_parts(sized.circuit, sized.spec, catalogue)
        sized.alternatives = runners_up + _as_exact(sized.alternatives)
        # What was said of the ideal parts does not hold for the chosen ones.
        sized.notes.clear()
    return sized


def _ladder(spec: Spec, supply: Supply, longest: int, catalogue: Catalogue | None) -> Sized:
    try:
        return _smallest(best_ladders(spec, supply, longest), spec, catalogue, "ladder")
    except LookupError:
        raise InputError(
            f"no ladder of up to {notation.count(longest, 'element')} with buildable values gives "
            "this phase.\nRaise --max-elements, or offer a wider range of parts."
        ) from None


def _smallest(
    sizes: Iterable[list[Circuit]], spec: Spec, catalogue: Catalogue | None, topology: str
) -> Sized:
    """The smallest that meets the goal as built; else the best. Each size has its best first."""

    def judged(circuit: Circuit) -> Judged:
        return judge(circuit, spec, notation.count(len(circuit.parts), "element"))

    def as_built(circuit: Circuit) -> list[Judged]:
        """The chosen parts first, then their runners-up."""
        chosen, others = choose_parts(circuit, spec, catalogue) if catalogue else (circuit, [])
        return [judged(chosen), *others]

    tried: list[Judged] = []
    built: list[list[Judged]] = []
    for circuits in sizes:
        first, *others = map(judged, circuits)
        tried += [first, *others]
        if not first.standing.misses:
            built.append(as_built(first.circuit))
            if not built[-1][0].standing.misses or len(built) == _SIZES_TRIED:
                break
    if not tried:
        raise LookupError
    built = built or [as_built(tried[_best(tried)].circuit)]
    chosen, *runners_up = built[_best([options[0] for options in built])]
    rest = [one for one in tried if one.circuit is not chosen.circuit]
    return Sized(
        spec, chosen.circuit, topology, runners_up + (_as_exact(rest) if catalogue else rest)
    )


def _best(options: list[Judged]) -> int:
    shares = [one.standing.share for one in options]
    bar = 1.0 if min(shares) <= 1 else min(shares) / _WORTH_MORE
    return next(index for index, share in enumerate(shares) if share <= bar)


def _as_exact(alternatives: list[Judged]) -> list[Judged]:
    return [replace(one, label=f"{one.label}, exact values") for one in alternatives]


def _honest(
    sized: Sized, supply: Supply, longest: int, catalogue: Catalogue | None, is_pinned: bool
) -> Sized:
    """Where the match is missed, and comes nearer only by burning the signal, return loss is no
    guide. The network that loses the least is then the best there is."""
    spec = sized.spec
    if not (isinstance(spec, MatchSpec) and sized.circuit.is_lossy):
        return sized
    found = judge(sized.circuit, spec, notation.count(len(sized.circuit.parts), "element"))
    rivals = [found, *sized.alternatives] if spec.holds_band else [found]
    burners = [one for one in rivals if one.standing.burns]
    if not (found.standing.misses and burners):
        return sized
    for_loss = replace(
        spec,
        sweep=spec.sweep if spec.holds_band else replace(spec.sweep, low=spec.freq, high=spec.freq),
        return_loss_db=None,
        band_return_loss_db=None,
        band_insertion_loss_db=_NO_LOSS_DB,
    )
    try:
        thrifty = _ladder(for_loss, supply, longest, catalogue)
    except InputError:
        return sized
    best = judge(thrifty.circuit, spec, "least loss")
    if best.standing.burns and not found.standing.burns:
        return sized
    if is_pinned:
        note = "The network asked for burns the signal. Alternatives has the one of least loss."
        return replace(sized, alternatives=[*sized.alternatives, best], notes=[note])
    others = [judge(one.circuit, spec, one.label) for one in thrifty.alternatives]
    shorter = [one for one in others if len(one.circuit.parts) <= len(best.circuit.parts)]
    matched = min(burners, key=lambda one: len(one.standing.misses))
    notes = ["The exact match burns the signal, so this is the network that loses the least."]
    if best.standing.misses:
        had = "This match" if len(matched.standing.misses) == 1 else "A closer match"
        notes[0] = (
            f"{had} cannot be had without burning the signal in the parts. Of the networks of up "
            f"to {notation.count(longest, 'element')}, this one loses the least. Parts of higher Q "
            f"or {'a narrower band' if spec.holds_band else 'another phase'} would help."
        )
    return Sized(spec, best.circuit, "ladder", [*shorter, matched], notes=notes)
