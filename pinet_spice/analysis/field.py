"""Parts on a field solution."""

from collections.abc import Sequence

import numpy as np

from pinet_spice.analysis.figures import figures_of, judged_frequencies
from pinet_spice.analysis.goal import standing_of
from pinet_spice.analysis.measurement import interpolated, response_of
from pinet_spice.analysis.response import impedances
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.field import REFERENCE_OHMS, FieldSolution
from pinet_spice.model.result import FieldCheck, MatchFigures, Response
from pinet_spice.model.spec import Spec


def with_parts(s: Array, z: Sequence[Array]) -> Array:
    """The two-port that is left when the other ports end in these impedances."""
    if not len(z):
        return s
    gamma = ((np.array(z) - REFERENCE_OHMS) / (np.array(z) + REFERENCE_OHMS)).T[:, :, None]
    inner = np.linalg.solve(np.eye(len(z)) - gamma * s[:, 2:, 2:], gamma * s[:, 2:, :2])
    return s[:, :2, :2] + s[:, :2, 2:] @ inner


def field_response(
    solution: FieldSolution, circuit: Circuit, spec: Spec, others: Array
) -> Response:
    freq = np.concatenate(([spec.freq], others))
    s = with_parts(interpolated(freq, solution.freq, solution.s), impedances(circuit, freq))
    return response_of(freq, s, np.full(2, REFERENCE_OHMS), spec)


def field_check(solution: FieldSolution, circuit: Circuit, spec: Spec) -> FieldCheck:
    response = field_response(solution, circuit, spec, judged_frequencies(circuit, spec))
    figures = figures_of(response, spec)
    assert isinstance(figures, MatchFigures)
    return FieldCheck(solution, figures, (*solution.doubts, *standing_of(response, spec).misses))
