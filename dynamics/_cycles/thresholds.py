"""The unstable cycle that surrounds a stable focus after a subcritical Hopf point.

Beyond the plane it is a saddle, so no orbit leads to it either way in time. The normal form says how large
it is, and Newton's method starts from an ellipse of that size.
"""

import math

import numpy as np

from dynamics._arrays import Floats
from dynamics._cycles.collocation import FEWEST_INTERVALS
from dynamics._cycles.findings import Findings
from dynamics._cycles.loop import Loop, present_in, units_of
from dynamics._cycles.scheme import FRACTIONS
from dynamics._equilibria.normal_form import first_lyapunov

_SIZES = (1.0, 0.6, 1.5)  # against the normal form's
_MOST_DAMPING = 5.0


def search_threshold(findings: Findings, point: Floats, matrix: Floats) -> None:
    """Add the cycle round an equilibrium in working coordinates, whose face has this Jacobian."""
    problem, present = findings.problem, present_in(point)
    if not np.isfinite(matrix).all():
        return
    values, vectors = np.linalg.eig(matrix)
    k = np.where(values.imag > 0, np.abs(values.real), np.inf).argmin()
    decay, frequency, state = -values[k].real, values[k].imag, problem.system.to_states(point)
    if not 0 < decay < _MOST_DAMPING * frequency:
        return
    coefficient, _ = first_lyapunov(problem, state)
    if coefficient <= 0:
        return
    # The coefficient is for an eigenvector of length 1 in the variables as typed.
    length = np.linalg.norm(vectors[:, k] * np.where(problem.system.is_population, state, 1.0)[present])
    mode = 2 * math.sqrt(decay / frequency / coefficient) * vectors[:, k] / length
    if not (np.abs(mode) < units_of(problem)[present]).all():
        return
    count = 2 * FEWEST_INTERVALS
    wave = (np.exp(2j * np.pi * (np.arange(count)[:, None] + FRACTIONS) / count)[:, :, None] * mode).real
    durations = np.full(count, 2 * np.pi / frequency / count)
    for size in _SIZES:
        found = findings.solve(Loop.of(problem, present, durations, point[present] + size * wave))
        if found and np.abs(found.spectrum.inner).min() > found.spectrum.doubt and findings.add(found):
            return
