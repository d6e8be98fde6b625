"""Comparing curves in a picture's own coordinates, which run from 0 to 1 along each axis."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from dynamics._arrays import Flags, Floats
from dynamics._model import Range

SPACING = 0.01
_MOST_POINTS = 4000  # forty widths of the picture
_BEYOND = 0.5  # a curve further out than this is moved in to it


@dataclass(frozen=True)
class Picture:
    """A plot's two ranges, in powers of ten on a log axis."""

    ranges: tuple[Range, ...]
    log: tuple[bool, ...]

    def scaled(self, points: ArrayLike) -> Floats:
        low, high = np.transpose(self.ranges)
        return np.clip((np.reshape(points, (-1, 2)) - low) / (high - low), -_BEYOND, 1 + _BEYOND)

    def plotted(self, points: Floats) -> Floats:
        low, high = np.transpose(self.ranges)
        return low + points * (high - low)

    def values(self, point: Floats) -> Floats:
        """The variables at a point, to a thousandth of the picture."""
        unit = 10 ** np.floor(np.log10(1e-3 * np.ptp(self.ranges, axis=1)) + 0.5)
        plotted = np.round(self.plotted(point) / unit) * unit
        return np.where(self.log, 10 ** np.minimum(plotted, 300), plotted) + 0.0


def is_inside(points: Floats) -> Flags:
    return np.asarray((np.abs(points - 0.5) <= 0.5 + 1e-9).all(axis=-1))


def runs(flags: ArrayLike) -> list[slice]:
    """Each unbroken stretch of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return [slice(*ends) for ends in edges.reshape(-1, 2)]


def resampled(points: Floats) -> Floats:
    """A polyline's points at even steps of arc length."""
    lengths = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    along = np.minimum(SPACING * np.arange(min(lengths[-1] // SPACING + 2, _MOST_POINTS)), lengths[-1])
    return np.column_stack([np.interp(along, lengths, column) for column in points.T])


def pieces(points: Floats) -> list[Floats]:
    """The polylines between rows of NaN, resampled."""
    return [resampled(points[run]) for run in runs(np.isfinite(points).all(axis=1))]


def is_near(points: Floats, curves: list[Floats], tolerance: float) -> Flags:
    if not curves or not len(points):
        return np.zeros(len(points), bool)
    return KDTree(np.vstack(curves)).query(points)[0] <= tolerance


def followed(drawn: Floats, true: Floats, tolerance: float) -> tuple[int, int]:
    """How many points of each curve, from the start, stay within a Fréchet distance of the other's.

    Both are walked forwards only, through the free-space diagram, so a turn left out or made twice counts.
    """
    index, counts = np.arange(len(true)), (0, 0)
    entered = index == 0
    for i, point in enumerate(drawn):
        free = np.hypot(*(true - point).T) <= tolerance
        last_entry, last_gap = (np.maximum.accumulate(np.where(at, index, -1)) for at in (entered, ~free))
        reached = last_entry > last_gap
        if not reached.any():
            break
        counts = i + 1, int(index[reached][-1]) + 1
        entered = reached | np.append(False, reached[:-1])
    return counts
