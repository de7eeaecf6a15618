"""A request for a board, made ready for the usual searches."""

from dataclasses import replace

from pinet_spice.copper.mounting import Copper
from pinet_spice.model.packages import DEFAULT_PACKAGE
from pinet_spice.model.parts import KINDS
from pinet_spice.model.request import Request
from pinet_spice.synthesis.parts.catalogue import Catalogue


def on_board(request: Request, catalogue: Catalogue | None) -> tuple[Request, Catalogue | None]:
    """A search takes one size of each kind, so that the copper depends on the kinds alone."""
    if request.board is None:
        return request, catalogue
    sizes = dict.fromkeys(KINDS, request.package or DEFAULT_PACKAGE)
    if catalogue is not None and request.network is None:
        sizes = {kind: catalogue.size_of(kind, asked) for kind, asked in sizes.items()}
        catalogue = catalogue.of_one_size(sizes)
    copper = Copper(request.board, request.spec.freq, (sizes["L"], sizes["C"]))
    return replace(request, mounting=copper), catalogue
