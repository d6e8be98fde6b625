"""The test functions for folds, branch points and Hopf points on a branch of equilibria.

Those for folds and branch points are the ones in the MatCont manual, "Equilibrium continuation". For Hopf
points the eigenvalues themselves are followed, so that a neutral saddle is never taken for one.
"""

from dataclasses import dataclass, replace

import numpy as np

from dynamics._arrays import Complexes, Floats
from dynamics._continuation.equilibria.paths import CurvePoints, DefiningSystem, Path
from dynamics._continuation.equilibria.roots import (
    Root,
    brackets,
    end_roots,
    find_roots,
    hidden_roots,
    locate,
)
from dynamics._continuation.kinds import Bifurcation
from dynamics._periodic import is_smooth

LEVEL_TANGENT = 1e-11  # a smaller slope of the parameter is rounding
NEUTRAL = 1e-9  # of an eigenvalue's size
ROUNDING = 1e-14  # of the largest eigenvalue's
SAME_POINT = 1e-6  # in continuation's units
STAND_OFFS = 3.0 ** np.arange(4, -5, -1)  # in lengths of the step over a crossing
POLE = 1e5  # times the usual Jacobian matrix; a pole is located to many more digits than that
VANISHED = 1e-9  # of a population's peak; rounding swamps what happens below it

_NODES = np.array([-2.0, -1.0, 1.0, 2.0])


@dataclass(frozen=True)
class Singularity:
    """`kind` is None where stability may change with no bifurcation, as at a corner.

    `population` is the one that enters or leaves at a branch point between two faces. `smooth` is False
    for a fold at a corner.
    """

    place: float
    point: Floats
    kind: Bifurcation | None
    population: int | None = None
    smooth: bool = True


def _singularity(path: Path, root: Root, kind: Bifurcation, population: int | None = None) -> Singularity:
    return Singularity(root.place, path.at(root.place).points[0], kind if root.vanishes else None, population)


def _exits(path: Path) -> list[Singularity]:
    """Where a logged variable reaches 0 just as its growth rate on the face does.

    A population's branch ends there. Any other passes through to the variable's other side.
    """
    defining, last, singularities = path.defining, len(path.samples) - 1, []
    for i in defining.logged.tolist():
        values = path.points[:, i]
        places = [locate(path, lambda at, i=i: at.points[:, i], *pair).place for pair in brackets(values)]  # type: ignore[misc]
        places += [
            end for end in (0, last) if abs(values[end]) <= 1e-9 * abs(values[min(abs(end - 6), last)])
        ]
        for place in places:
            beside = round(place) + (6 if place < last / 2 else -6)
            point = path.at(place).points[0]
            # The growth rate may be 0 all along the branch, so a point off it gives the size of rounding.
            probes = np.array(
                [point, path.points[min(max(beside, 0), last)], point + 0.01 * defining.units(point)]
            )
            probes[:, i] = 0
            growth = np.abs(defining.linearise(probes)[0][:, i])
            if growth[0] <= 1e-3 * growth[1] + NEUTRAL * growth[2]:
                singularities.append(Singularity(place, probes[0], Bifurcation.BRANCH, i))
    return singularities


def _invasions(path: Path, growth: Floats) -> list[Singularity]:
    """Where the growth rate of an absent population passes through 0."""
    defining, singularities = path.defining, []
    for i in np.flatnonzero(~defining.present).tolist():
        values = np.where(np.abs(growth[:, i]) > ROUNDING * np.median(np.abs(growth[:, i])), growth[:, i], 0)
        if len(brackets(values)) > len(values) / 20 + 4:
            continue  # it is 0 all along, but for rounding

        def test(at: CurvePoints, i: int = i) -> Floats:
            return defining.linearise(at.points)[0][:, i]

        singularities += [
            _singularity(path, root, Bifurcation.BRANCH, i) for root in find_roots(path, test, values)
        ]
    return singularities


def _lagrange(nodes: Floats) -> Floats:
    """The weights with which values at the nodes, of shape (k, 4), give a cubic's value at 0."""
    ratios = nodes[:, None, :] / (nodes[:, None, :] - nodes[:, :, None])
    return np.where(np.eye(4, dtype=bool), 1, ratios).prod(axis=2)


def _crossing(path: Path, left: int, right: int) -> Singularity:
    """Newton's method is singular where branches cross, so interpolate from points on both sides.

    Far ones suffer from the curve's bends and near ones from rounding: the best agree with their neighbours.
    """
    defining, (before, after) = path.defining, path.samples.determinants[[left, right]]
    fraction, chord = before / (before - after), path.points[right] - path.points[left]
    point = path.points[left] + fraction * chord
    units = defining.units(point)
    around = defining.correct(point + np.outer(np.outer(STAND_OFFS, _NODES), chord), chord)
    values = around.determinants.reshape(-1, 4)
    order = np.round(np.log2(np.abs(values[:, [0, 3]] / values[:, [1, 2]])).mean(axis=1, keepdims=True))
    values = np.sign(values) * np.abs(values) ** (
        1 / np.maximum(order, 1)
    )  # symmetry makes the zero multiple
    straight = (np.abs(values / values[:, 2:3] / _NODES - 1) < 0.3).all(axis=1)
    weights = _lagrange(_NODES - (_lagrange(values) @ _NODES)[:, None])
    shifts = np.einsum("kj,kji->ki", weights, (around.points - point).reshape(len(values), 4, -1))[straight]
    if len(shifts) > 1:
        point = point + shifts[1 + np.abs(np.diff(shifts, axis=0) / units).max(axis=1).argmin()]
    kind = Bifurcation.BRANCH if len(shifts) else None
    return Singularity(float(left + fraction * (right - left)), point, kind)


def _crossings(path: Path) -> list[Singularity]:
    determinants = path.samples.determinants
    singularities = [_crossing(path, left, right) for left, right in brackets(determinants)]
    return singularities + [
        _singularity(path, root, Bifurcation.BRANCH) for root in end_roots(path, determinants)
    ]


def _folds(path: Path) -> list[Singularity]:
    def test(at: CurvePoints) -> Floats:
        return at.tangents[:, -1] / path.defining.units(at.points)[:, -1]

    slopes = test(path.samples)
    values = np.where(np.abs(slopes) > LEVEL_TANGENT, slopes, 0)
    roots = [locate(path, test, *pair) for pair in brackets(values)] + hidden_roots(path, test, values)
    # A branch that leaves the window steeply does not fold there, as one does whose slope is falling to 0.
    roots += [root for root in end_roots(path, values) if np.abs(slopes).max() > 1e-3]
    if is_smooth(path.defining.region.problem.system):  # then the slope jumps only at a pole
        roots = [root for root in roots if root.vanishes]
    places = [root.place if root.vanishes else _corner(path, root.place, slopes) for root in roots]
    return [
        Singularity(place, path.at(place).points[0], Bifurcation.FOLD, smooth=root.vanishes)
        for place, root in zip(places, roots, strict=True)
    ]


def _corner(path: Path, place: float, slopes: Floats) -> float:
    """Continuation creeps up to a corner, so the sample that reaches further is on it."""
    left = min(int(place), len(slopes) - 2)
    return left + int((path.points[left + 1, -1] - path.points[left, -1]) * slopes[left] > 0)


def real_parts(spectra: Complexes) -> Floats:
    """With 0 for those that rounding could explain."""
    sizes = np.abs(spectra)
    noise = NEUTRAL * sizes + ROUNDING * sizes.max(axis=1, keepdims=True, initial=0)
    return np.where(np.abs(spectra.real) > noise, spectra.real, 0)


def _ranked(spectra: Complexes, permanent: int) -> Complexes:
    """In order of real part, which makes each column's real part continuous along a branch.

    The `permanent` ones nearest the imaginary axis are left out: they never leave it.
    """
    if permanent:
        spectra = np.take_along_axis(spectra, np.argsort(np.abs(spectra.real), axis=1), axis=1)[:, permanent:]
    return np.sort(spectra, axis=1)


def eigenvalues(defining: DefiningSystem, points: Floats) -> Complexes:
    """Those within the face, of shape (k, present)."""
    return np.linalg.eigvals(defining.linearise(points)[1]).astype(complex)


def _axis_crossings(path: Path, spectra: Complexes, explained: list[Singularity]) -> list[Singularity]:
    """Where eigenvalues cross the imaginary axis: Hopf points, and zeros that no determinant showed."""
    permanent = int((real_parts(spectra) == 0).sum(axis=1).min())
    ranked = _ranked(spectra, permanent)
    parts, singularities = real_parts(ranked), []
    for k, (column, values) in enumerate(zip(ranked.T, parts.T, strict=True)):

        def value(at: CurvePoints, k: int = k) -> Complexes:
            return _ranked(eigenvalues(path.defining, at.points), permanent)[:, k]

        def test(at: CurvePoints) -> Floats:
            return value(at).real

        roots = [
            locate(path, test, left, right)
            for left, right in brackets(values)
            if not (column[[left, right]].imag < 0).all()  # its conjugate speaks for it
            and (column[[left, right]].imag.any() or not any(left <= e.place <= right for e in explained))
        ]
        for root in roots + hidden_roots(path, test, values) + end_roots(path, values):
            nearby = np.abs(column[max(int(root.place) - 2, 0) : int(root.place) + 3]).max()
            critical = value(path.at(root.place))[0]
            if abs(critical.imag) > 1e-3 * nearby:
                singularities.append(_singularity(path, root, Bifurcation.HOPF))
            elif root in roots and abs(critical) < 1e-3 * nearby:
                singularities.append(_singularity(path, root, Bifurcation.BRANCH))
            elif root in roots:
                singularities.append(Singularity(root.place, path.at(root.place).points[0], None))
    return singularities


def _neutral_limits(path: Path, spectra: Complexes) -> list[Singularity]:
    """Where a stretch of centres begins or ends, which needs no eigenvalue to cross the axis."""
    neutral = real_parts(spectra).max(axis=1, initial=-1) == 0
    if neutral.sum() < 8:
        return []
    limits = np.flatnonzero(neutral[1:] != neutral[:-1])[:20].tolist()

    def test(at: CurvePoints) -> Floats:
        return (real_parts(eigenvalues(path.defining, at.points)).max(axis=1) == 0) - 0.5

    return [_singularity(path, locate(path, test, k, k + 1), Bifurcation.BRANCH) for k in limits]


def _coincide(path: Path, singularity: Singularity, other: Singularity) -> bool:
    if (singularity.kind is Bifurcation.HOPF) != (
        other.kind is Bifurcation.HOPF
    ) or singularity.population is not None:
        return False
    if (
        other.kind is Bifurcation.BRANCH
        and other.population is None
        and abs(singularity.place - other.place) < 1
    ):
        return True  # continuation steps over a crossing in a tiny step
    gap = np.abs(singularity.point - other.point) / path.defining.units(singularity.point)
    return abs(singularity.place - other.place) < 2 and gap.max() < SAME_POINT


def _has_vanished(path: Path, singularity: Singularity) -> bool:
    """Whether a population of the face is too small here to be told from 0, even against its own branch."""
    logged = path.defining.logged
    small = np.minimum(np.abs(path.points[:, logged]).max(axis=0), 1e-3 * path.defining.region.width[logged])
    return bool((np.abs(singularity.point[logged]) < VANISHED * small).any())


def _unless_at_pole(path: Path, singularity: Singularity, matrices: Floats) -> Singularity:
    """A branch may pass where a rate is 0/0. An eigenvalue then changes its sign through infinity."""
    if singularity.kind not in (Bifurcation.BRANCH, Bifurcation.HOPF):
        return singularity
    probes = singularity.point + np.outer([0, 0.01], path.defining.units(singularity.point))
    here, beside = np.abs(path.defining.linearise(probes)[1]).max(axis=(1, 2), initial=0)
    usual = max(beside, np.median(np.abs(matrices).max(axis=(1, 2), initial=0)))
    return replace(singularity, kind=None) if here > POLE * usual else singularity


def find_codimension_one(path: Path) -> list[Singularity]:
    """In order along the path. Where a branch point and a fold coincide, it is a pitchfork."""
    growth, matrices = path.defining.linearise(path.points)
    found = _exits(path) + _invasions(path, growth)
    if not path.is_vertical:
        spectra = np.linalg.eigvals(matrices).astype(complex)
        zeros = [singularity for singularity in _crossings(path) + _folds(path) if singularity.kind]
        inner = zeros + _axis_crossings(path, spectra, zeros) + _neutral_limits(path, spectra)
        found += [_unless_at_pole(path, one, matrices) for one in inner if not _has_vanished(path, one)]
    singularities: list[Singularity] = []
    for singularity in found:
        if not any(_coincide(path, singularity, other) for other in singularities):
            singularities.append(singularity)
    return sorted(singularities, key=lambda singularity: singularity.place)
