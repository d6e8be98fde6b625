"""The folds, branch points and Hopf points on a branch of equilibria."""

from dataclasses import dataclass

import numpy as np

from dynamics._arrays import Complexes, Floats
from dynamics._diagrams.paths import Path, Samples, Track
from dynamics._diagrams.result import Bifurcation
from dynamics._diagrams.roots import Root, brackets, end_roots, find_roots, hidden_roots, locate

LEVEL_TANGENT = 1e-11  # a smaller slope of the parameter is rounding
NEUTRAL = 1e-9  # of an eigenvalue's size
ROUNDING = 1e-14  # of the largest eigenvalue's
SAME_POINT = 1e-6  # in the follower's units
STAND_OFF = 5e-4


@dataclass(frozen=True)
class Event:
    """`kind` is None where stability may change with no bifurcation, as at a corner.

    `population` is the one that enters or leaves at a branch point between two faces. `smooth` is False
    for a fold at a corner.
    """

    place: float
    point: Floats
    kind: Bifurcation | None
    population: int | None = None
    smooth: bool = True


def _event(path: Path, root: Root, kind: Bifurcation, population: int | None = None) -> Event:
    return Event(root.place, path.at(root.place).points[0], kind if root.vanishes else None, population)


def _exits(path: Path) -> list[Event]:
    """The ends at which a population falls to 0."""
    track, last = path.track, len(path.samples) - 1
    populations = np.flatnonzero(track.present & track.region.problem.system.is_population).tolist()
    return [
        Event(end, path.points[end], Bifurcation.BRANCH, i)
        for end in (0, last)
        for i in populations
        if path.points[end, i] <= 1e-12 * abs(path.points[min(abs(end - 3), last), i])
    ]


def _invasions(path: Path, growth: Floats) -> list[Event]:
    """Where the growth rate of an absent population passes through 0."""
    track, events = path.track, []
    for i in np.flatnonzero(~track.present).tolist():
        values = np.where(np.abs(growth[:, i]) > ROUNDING * np.median(np.abs(growth[:, i])), growth[:, i], 0)
        if len(brackets(values)) > len(values) / 20 + 4:
            continue  # it is 0 all along, but for rounding

        def test(at: Samples, i: int = i) -> Floats:
            return track.linearise(at.points)[0][:, i]

        events += [_event(path, root, Bifurcation.BRANCH, i) for root in find_roots(path, test, values)]
    return events


def _crossing(path: Path, left: int, right: int) -> Event:
    """Newton's method is singular where branches cross, so interpolate from points on both sides."""
    track, (before, after) = path.track, path.samples.determinants[[left, right]]
    fraction, chord = before / (before - after), path.points[right] - path.points[left]
    point = path.points[left] + fraction * chord
    stride = chord * STAND_OFF / np.linalg.norm(chord / track.units(point))
    around = track.settle(point + np.outer([-2, -1, 1, 2], stride), stride)
    values = around.determinants / (after - before)
    if around.determinants.all() and np.allclose(values / values[2], [-2, -1, 1, 2], rtol=0.3):
        others = np.array([np.delete(values, k) for k in range(4)])
        point = point + (others / (others - values[:, None])).prod(axis=1) @ (around.points - point)
    farther = path.samples.determinants[[max(left - 3, 0), min(right + 3, len(path.samples) - 1)]]
    is_pole = np.abs(farther).max() < min(abs(before), abs(after))
    return Event(left + fraction * (right - left), point, None if is_pole else Bifurcation.BRANCH)


def _crossings(path: Path) -> list[Event]:
    determinants = path.samples.determinants
    events = [_crossing(path, left, right) for left, right in brackets(determinants)]
    return events + [_event(path, root, Bifurcation.BRANCH) for root in end_roots(path, determinants)]


def _folds(path: Path) -> list[Event]:
    def test(at: Samples) -> Floats:
        return at.tangents[:, -1] / path.track.units(at.points)[:, -1]

    slopes = test(path.samples)
    values = np.where(np.abs(slopes) > LEVEL_TANGENT, slopes, 0)
    roots = [locate(path, test, *pair) for pair in brackets(values)] + hidden_roots(path, test, values)
    # A branch that leaves the window steeply does not fold there, as one does whose slope is falling to 0.
    roots += [root for root in end_roots(path, values) if np.abs(slopes).max() > 1e-3]
    return [Event(r.place, path.at(r.place).points[0], Bifurcation.FOLD, smooth=r.vanishes) for r in roots]


def _real_parts(spectra: Complexes) -> Floats:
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


def eigenvalues(track: Track, points: Floats) -> Complexes:
    """Those within the face, of shape (k, present)."""
    return np.linalg.eigvals(track.linearise(points)[1]).astype(complex)


def _axis_crossings(path: Path, spectra: Complexes, explained: list[Event]) -> list[Event]:
    """Where eigenvalues cross the imaginary axis: Hopf points, and zeros that no determinant showed."""
    permanent = int((_real_parts(spectra) == 0).sum(axis=1).min())
    ranked = _ranked(spectra, permanent)
    parts, events = _real_parts(ranked), []
    for k, (column, values) in enumerate(zip(ranked.T, parts.T, strict=True)):

        def value(at: Samples, k: int = k) -> Complexes:
            return _ranked(eigenvalues(path.track, at.points), permanent)[:, k]

        def test(at: Samples) -> Floats:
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
                events.append(_event(path, root, Bifurcation.HOPF))
            elif root in roots and abs(critical) < 1e-3 * nearby:
                events.append(_event(path, root, Bifurcation.BRANCH))
            elif root in roots:
                events.append(Event(root.place, path.at(root.place).points[0], None))
    return events


def _neutral_limits(path: Path, spectra: Complexes) -> list[Event]:
    """Where a stretch of centres begins or ends, which needs no eigenvalue to cross the axis."""
    neutral = _real_parts(spectra).max(axis=1, initial=-1) == 0
    if neutral.sum() < 8:
        return []
    limits = np.flatnonzero(neutral[1:] != neutral[:-1])[:20].tolist()

    def test(at: Samples) -> Floats:
        return (_real_parts(eigenvalues(path.track, at.points)).max(axis=1) == 0) - 0.5

    return [_event(path, locate(path, test, k, k + 1), Bifurcation.BRANCH) for k in limits]


def _coincide(path: Path, event: Event, other: Event) -> bool:
    if (event.kind is Bifurcation.HOPF) != (other.kind is Bifurcation.HOPF) or event.population is not None:
        return False
    if other.kind is Bifurcation.BRANCH and other.population is None and abs(event.place - other.place) < 1:
        return True  # the follower steps over a crossing in a tiny step
    gap = np.abs(event.point - other.point) / path.track.units(event.point)
    return abs(event.place - other.place) < 2 and gap.max() < SAME_POINT


def find_events(path: Path) -> list[Event]:
    """In order along the path. Of two that coincide, as a pitchfork does with a fold, the first named wins."""
    growth, matrices = path.track.linearise(path.points)
    found = _exits(path) + _invasions(path, growth)
    parameter = path.points[:, -1]
    if np.ptp(parameter) > 1e-13 * (np.abs(parameter).max() + path.track.region.width[-1]):
        spectra = np.linalg.eigvals(matrices).astype(complex)
        zeros = _crossings(path) + _folds(path)
        found += zeros + _axis_crossings(path, spectra, zeros) + _neutral_limits(path, spectra)
    events: list[Event] = []
    for event in found:
        if not any(_coincide(path, event, other) for other in events):
            events.append(event)
    return sorted(events, key=lambda event: event.place)
