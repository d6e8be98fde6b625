"""Whether a branch point is transcritical or a pitchfork, by Lyapunov-Schmidt reduction.

With v and w the right and left null vectors of the Jacobian matrix, f(x, p) = g w is solved for x and g at
a given distance s along v. The equilibria nearby are the zeros of the one function g(s, p). If g(s) begins
with s², the point is transcritical; if with an odd power, a pitchfork. That needs no centre manifold, so it
holds for a frictionless system too. A pitchfork is supercritical if its side branches lie where the middle
one is the more unstable.

Where z' = z²·h, the eigenvalue of an absent z is 0 whatever the other variables do. The reduction is then
made within the invariant face z = 0, and the name is that of the bifurcation in that face.
"""

import numpy as np

from dynamics._arrays import Floats
from dynamics._continuation.equilibria.codimension_one import real_parts
from dynamics._continuation.kinds import BranchType, Criticality
from dynamics._continuation.region import Region
from dynamics._work import CALL, charge

_DISTANCES = (1e-5, 1e-4, 1e-3, 1e-2, 5e-2)  # of the window; the first that shows a term decides
_CLEAR = 1e-12  # of the rates' terms: some thousands of times their rounding
_NULL = 1e-6  # a singular value that counts as 0: a hundred times the root of rounding, the error in a point
_NEARBY = (0.0, 0.01, -0.013)  # of the window and the range
_SHIFT = 1e-5  # of the parameter's range: far more than the error in the point
_ITERATIONS = 4  # of Newton's method, from all but the solution
_CONVERGED = 1e-10  # a correction whose square is far below rounding
_UNKNOWN = (None, None)


def _is_always_neutral(region: Region, point: Floats, variable: int) -> bool:
    """Whether the variable is absent, and has an eigenvalue of 0 throughout its face."""
    if not region.problem.system.logged[variable] or point[variable]:
        return False
    way = region.width * np.sqrt(np.arange(2, len(point) + 2)) * (np.arange(len(point)) != variable)
    for nearby in (point + shift * way for shift in _NEARBY):
        charge(CALL)
        matrix = region.problem.system.jacobian(nearby[: region.size], region.problem_at(nearby).parameters)
        if matrix.reshape(region.size, -1)[variable, variable] != 0:
            return False
    return True


class _Reduction:
    """States are the `kept` variables, in widths of the window from the branch point. Rates match them."""

    def __init__(self, region: Region, point: Floats, kept: list[int]) -> None:
        self.region, self.point, self.kept, self.size = region, point, kept, len(kept)
        self.widths, self.rows, origin = region.width[kept], np.ones(self.size), np.zeros(self.size)
        nearby = [self.jacobian(origin + shift, shift) for shift in _NEARBY]
        self.rows = np.nan_to_num(np.abs(nearby), posinf=0).max(axis=(0, 2)) + 1e-300
        matrix = self.jacobian(origin, 0.0)
        if not np.isfinite(matrix).all():  # LAPACK's SVD may never return from an infinity
            raise np.linalg.LinAlgError
        left, self.singular_values, right = np.linalg.svd(matrix)
        self.v, self.w = right[-1], left[:, -1]

    def _arguments(self, state: Floats, shift: float) -> tuple[Floats, Floats]:
        point = self.point.copy()
        point[self.kept] += self.widths * state
        point[-1] += self.region.width[-1] * shift
        charge(CALL)
        return point[:-1], self.region.problem_at(point).parameters

    def rates(self, state: Floats, shift: float) -> Floats:
        return self.region.problem.system.rates(*self._arguments(state, shift))[self.kept] / self.rows

    def jacobian(self, state: Floats, shift: float) -> Floats:
        matrix = self.region.problem.system.jacobian(*self._arguments(state, shift))
        within = matrix.reshape(self.region.size, -1)[np.ix_(self.kept, self.kept)]
        return within * self.widths / self.rows[:, None]

    def _bordered(self, matrix: Floats) -> Floats:
        bordered = np.zeros((self.size + 1, self.size + 1))
        bordered[:-1, :-1], bordered[:-1, -1], bordered[-1, :-1] = matrix, -self.w, self.v
        return bordered

    def is_simple_branch_point(self) -> bool:
        """Whether the kernel is a line, and ∂g/∂p is 0, as it is not at a fold."""
        before, after = (self.rates(np.zeros(self.size), shift) for shift in (-_SHIFT, _SHIFT))
        drift = (after - before) / (2 * _SHIFT)
        *others, least = self.singular_values
        vanishing = max(least, abs(self.w @ drift) / max(1.0, np.abs(drift).max()))
        return bool(vanishing < _NULL < min(others, default=np.inf))

    def solve(self, distance: float, shift: float = 0.0) -> tuple[Floats, float]:
        """The state and g."""
        state, g = distance * self.v, 0.0
        for _ in range(_ITERATIONS):
            residual = self.rates(state, shift) - g * self.w
            change = np.linalg.solve(self._bordered(self.jacobian(state, shift)), np.append(-residual, 0))
            state, g = state + change[:-1], g + change[-1]
            if np.abs(change[:-1]).max() < _CONVERGED:
                break
        return state, g

    def slope(self, shift: float) -> tuple[float, int]:
        """∂g/∂s on the middle branch, and the number of its eigenvalues that have a positive real part."""
        matrix = self.jacobian(self.solve(0.0, shift)[0], shift)
        values = np.linalg.eigvals(matrix * (self.rows / self.widths)[:, None])
        unstable = (real_parts(values[None].astype(complex)) > 0).sum()
        return np.linalg.solve(self._bordered(matrix), np.eye(self.size + 1)[-1])[-1], int(unstable)


def _pitchfork(reduction: _Reduction, odd_term: float) -> tuple[BranchType | None, Criticality | None]:
    (before, unstable_before), (after, unstable_after) = (
        reduction.slope(shift) for shift in (-_SHIFT, _SHIFT)
    )
    if not before * after < 0:  # no eigenvalue passes through 0
        return _UNKNOWN
    gain = (unstable_after - unstable_before) * (1 if after * odd_term < 0 else -1)
    criticality = Criticality.SUPERCRITICAL if gain > 0 else Criticality.SUBCRITICAL
    return BranchType.PITCHFORK, criticality if gain else None


def _classify(reduction: _Reduction) -> tuple[BranchType | None, Criticality | None]:
    if not reduction.is_simple_branch_point():
        return _UNKNOWN
    noise = _CLEAR * max(1.0, np.abs(reduction.point / reduction.region.width)[:-1].max())
    for distance in _DISTANCES:
        g = {k: reduction.solve(k * distance)[1] for k in range(-2, 3)}
        even, even_further = (g[k] + g[-k] - 2 * g[0] for k in (1, 2))
        odd = (g[2] - g[-2] - 2 * (g[1] - g[-1])) / 6  # without the linear term that a misplaced point has
        if abs(odd) > max(abs(even), noise):
            return _pitchfork(reduction, odd)
        if abs(even) > noise:
            return (BranchType.TRANSCRITICAL, None) if 3 < even_further / even < 5 else _UNKNOWN
    return _UNKNOWN


def classify_branch_point(region: Region, point: Floats) -> tuple[BranchType | None, Criticality | None]:
    """For a region of one parameter. Both are None at a point that is more degenerate than these types."""
    kept = [i for i in range(region.size) if not _is_always_neutral(region, point, i)]
    try:
        return _classify(_Reduction(region, point, kept)) if kept else _UNKNOWN
    except np.linalg.LinAlgError:
        return _UNKNOWN
