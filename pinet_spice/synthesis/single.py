"""A network for f0 alone. It fails only when all that the user has not ruled out was tried."""

from collections.abc import Iterator
from dataclasses import replace

from pinet_spice import notation
from pinet_spice.analysis.figures import judge
from pinet_spice.errors import InputError
from pinet_spice.model.circuit import BARE, Circuit
from pinet_spice.model.parts import KINDS
from pinet_spice.model.request import Request
from pinet_spice.model.result import Judged
from pinet_spice.model.spec import Spec
from pinet_spice.synthesis.buildable import SMALLEST, Supply, retuned
from pinet_spice.synthesis.ladders.sturdy import sturdy_ladders
from pinet_spice.synthesis.narrowband.sizing import count_solutions, size_narrowband
from pinet_spice.synthesis.parts.catalogue import Catalogue
from pinet_spice.synthesis.parts.selection import choose_parts
from pinet_spice.synthesis.sized import Sized, as_exact, by_size, first_good
from pinet_spice.synthesis.trimming import trimmed

_NAMES = {"pi": "the π-network", "tee": "the T-network"}
# A longer search than this is for the user to ask for.
_LONGEST_HINT = 4


def single_network(
    request: Request, supply: Supply, catalogue: Catalogue | None
) -> tuple[Sized, int]:
    """The network, and the most elements that one was allowed."""
    longest = request.max_elements or (2 if request.topology == "l" else 3)
    tried: list[tuple[Sized, Judged]] = []
    for label, sized in textbook_networks(request, catalogue):
        if len(sized.circuit.parts) <= longest or request.is_pinned:
            tried.append((sized, judge(sized.circuit, sized.spec, label)))
            if not tried[-1][1].standing.misses:
                return _chosen(tried, len(tried) - 1), longest
    spec = tried[0][0].spec if tried else request.spec
    if not request.is_pinned and (catalogue or request.max_elements):
        for count in range(1, longest + 1):
            if found := _best_ladder(request, spec, supply, catalogue, count):
                tried.append((Sized(spec, found.circuit, found.circuit.topology), found))
                if not found.standing.misses:
                    return _chosen(tried, len(tried) - 1), longest
    lacking = [kind for kind in KINDS if catalogue and not catalogue.has(kind)]
    is_hopeless = not any(sized.phasors or sized.node_q or sized.alternatives for sized, _ in tried)
    if catalogue and lacking and is_hopeless and not request.max_elements:
        raise catalogue.lack(lacking[0])
    if not tried:
        raise InputError(
            f"no network of up to {notation.count(longest, 'element')} was found. "
            "Raise --max-elements, or offer a wider range of parts."
        )
    return _chosen(tried, first_good([judged for _, judged in tried])), longest


def textbook_networks(request: Request, catalogue: Catalogue | None) -> Iterator[tuple[str, Sized]]:
    """Each L-network, or the π and then the T, as far as the user leaves them open."""
    if request.topology == "l":
        is_open = request.solution is None and not request.spec.limit("phase")
        numbers = range(1, count_solutions(request) + 1) if is_open else [request.solution]
        variants = [(f"solution {n or 1}", replace(request, solution=n)) for n in numbers]
    else:
        shapes = [str(request.topology)] if request.is_topology_given else ["pi", "tee"]
        variants = [(_NAMES[shape], replace(request, topology=shape)) for shape in shapes]
    for index, (label, variant) in enumerate(variants):
        try:
            sized = size_narrowband(variant)
        except InputError:
            if index:
                continue
            raise
        if catalogue is not None:
            quality = catalogue.quality(sized.circuit.parts)
            if catalogue.is_limited and quality != variant.quality:
                sized = size_narrowband(replace(variant, quality=quality))
            if not all(catalogue.has(part.kind) for part in sized.circuit.parts):
                continue
            sized.circuit, runners_up = choose_parts(sized.circuit, sized.spec, catalogue)
            sized.alternatives = runners_up + as_exact(sized.alternatives)
            # What was said of the ideal parts does not hold for the chosen ones.
            sized.notes.clear()
        elif request.board is not None:
            sized = _without_the_tiniest(sized)
        yield label, sized


def _without_the_tiniest(sized: Sized) -> Sized:
    """The copper may do nearly all of a part's work, and leave less than any chip has."""
    for index, part in enumerate(sized.circuit.parts):
        if part.value < SMALLEST[part.kind] and len(sized.circuit.parts) > 1:
            fewer = trimmed(retuned(sized.circuit.without(index), sized.spec), sized.spec)
            if not judge(fewer := retuned(fewer, sized.spec), sized.spec).standing.misses:
                return replace(sized, circuit=fewer, notes=[])
    return sized


def is_allowed(request: Request, circuit: Circuit) -> bool:
    """A topology that was asked for stands, unless --max-elements opens the choice."""
    if request.max_elements or not request.is_topology_given:
        return True
    return circuit.topology == request.topology or len(circuit.parts) < 2


def _best_ladder(
    request: Request, spec: Spec, supply: Supply, catalogue: Catalogue | None, count: int
) -> Judged | None:
    found = sturdy_ladders(spec, supply, catalogue, count, allows=lambda c: is_allowed(request, c))
    judged = [by_size(circuit, spec) for circuit in found]
    return judged[first_good(judged)] if judged else None


def _chosen(tried: list[tuple[Sized, Judged]], index: int) -> Sized:
    sized, chosen = tried[index]
    others = [judged for _, judged in tried if judged is not chosen]
    labels = {one.label for one in others}
    shown = [
        one
        for one in others
        if not one.label[0].isdigit() or (one.standing.share < 5 and one.circuit != chosen.circuit)
    ]
    kept = [one for one in sized.alternatives if one.label.partition(",")[0] not in labels]
    notes = sized.notes
    if index and not tried[0][1].label[0].isdigit():
        first = tried[0][1].label
        notes = [f"{first[0].upper()}{first[1:]} misses the spec, and this does better.", *notes]
    burners = [one for one in others if one.standing.burns]
    return replace(sized, alternatives=kept + shown, notes=notes, burners=burners)


def with_longer_hint(
    sized: Sized, request: Request, supply: Supply, catalogue: Catalogue | None, count: int
) -> Sized:
    """Where the spec is missed and one more part meets it, say so."""
    is_exact = catalogue is None and supply.mounting == BARE and not sized.circuit.is_lossy
    if request.is_pinned or count > _LONGEST_HINT or (is_exact and not request.max_elements):
        return sized
    if not judge(sized.circuit, sized.spec).standing.misses:
        return sized
    longer = replace(request, max_elements=count)
    found = _best_ladder(longer, sized.spec, supply, catalogue, count)
    if found is None or found.standing.misses:
        return sized
    hint = f"{count} parts meet the spec: add --max-elements {count}."
    return replace(sized, alternatives=[*sized.alternatives, found], notes=[*sized.notes, hint])
