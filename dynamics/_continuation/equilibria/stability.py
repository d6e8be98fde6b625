"""The stability of a branch of equilibria, by the portrait's own classification."""

from functools import cache
from itertools import pairwise

import numpy as np

from dynamics._arrays import Floats
from dynamics._continuation.equilibria.codimension_one import Singularity
from dynamics._continuation.equilibria.paths import Path
from dynamics._continuation.region import Region
from dynamics._equilibria import Equilibrium, classify
from dynamics._stability import Stability

_PROBES = np.array([0.031, 0.27, 0.51, 0.74, 0.967])  # fractions of a stretch
_HALVINGS = 14  # to well below a pixel


def _classify(region: Region, point: Floats) -> Equilibrium:
    return classify(region.problem_at(point), point[: region.size])


def stability_at(region: Region, point: Floats) -> Stability:
    return _classify(region, point).stability


def _subtle_changes(path: Path, start: float, end: float) -> list[float]:
    """Where stability changes with no test function's root: by higher terms, or at a singular point."""

    @cache
    def at(place: float) -> Equilibrium:
        return _classify(path.defining.region, path.at(place).points[0])

    places = (start + (end - start) * _PROBES).tolist()
    if end - start < 2:
        return []
    first, last = at(places[0]), at(places[-1])
    if first.stability is last.stability and first.eigenvalues.real.max() != 0:
        return []
    changes = []
    for (left, before), (right, after) in pairwise((place, at(place).stability) for place in places):
        if before is not after:
            for _ in range(_HALVINGS):
                middle = (left + right) / 2
                left, right = (middle, right) if at(middle).stability is before else (left, middle)
            changes.append(right)
    return changes


def stability_changes(path: Path, singularities: list[Singularity]) -> list[tuple[float, Floats]]:
    """Each place at which the stability may change, with its point, in order."""
    cuts = [(found.place, found.point) for found in singularities]
    for start, end in pairwise([0, *(place for place, _ in cuts), len(path.samples) - 1]):
        cuts += [(place, path.at(place).points[0]) for place in _subtle_changes(path, start, end)]
    return sorted(cuts, key=lambda cut: cut[0])
