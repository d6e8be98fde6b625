"""The layers that a portrait has in any number of dimensions: orbits, manifolds, cycles and equilibria."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Protocol

import numpy as np

from components import wording
from components.analysis import Analysis, Axes
from components.figures.traces import Trace, encoded, hovering, line, markers, precision_for
from dynamics._arrays import Floats
from dynamics._equilibria import Equilibrium, Kind
from dynamics._flow import Orbit
from dynamics._model import Range
from dynamics._stability import Stability
from dynamics._system import System

_FAR = 5  # windows away; a curve is cut off there, since dashes along a line of 1e100 pixels never end
# In sides of the box. Any longer, and an unstable manifold would bury the attractor that it joins.
_STABLE_LENGTH, _UNSTABLE_LENGTH = 6.0, 2.2
_FEW_MANIFOLDS = 12  # where there are more, each is shorter
_SADDLES = (Kind.SADDLE, Kind.SADDLE_FOCUS, Kind.WEAK_SADDLE)
_MARKERS = {
    "stable": ("--ink", "circle"),
    "unstable": ("--paper", "circle"),
    "saddle": ("--paper", "circle-x"),
    "neutral": ("--paper", "circle-dot"),
    "undecided": ("--paper", "diamond"),
}
STABILITY_DASHES = {
    Stability.STABLE: "solid",
    Stability.UNSTABLE: "dash",
    Stability.NEUTRAL: "dashdot",
    Stability.UNDECIDED: "dot",
}


class Sampled(Protocol):
    @property
    def system(self) -> System: ...

    @property
    def states(self) -> Floats: ...

    @property
    def working(self) -> Floats: ...


def within_reach(values: Floats, ends: Range) -> Floats:
    beyond = _FAR * (ends[1] - ends[0])
    return np.minimum(np.maximum(values, ends[0] - beyond), ends[1] + beyond)


def along(axes: Axes, path: Sampled) -> list[Floats]:
    """A path's coordinates on each axis."""
    columns = []
    for i, ends, log in zip(axes.indices, axes.ranges, axes.log, strict=True):
        values = path.system.log10(path.working[:, i], i) if log else path.states[:, i]
        columns.append(within_reach(values, ends))
    return columns


def placed(axes: Axes, states: Floats) -> list[Floats]:
    """The coordinates on each axis of states of shape (k, n). What a log axis cannot show is NaN."""
    return [
        np.log10(np.where(states[:, i] > 0, states[:, i], np.nan)) if log else states[:, i]
        for i, log in zip(axes.indices, axes.log, strict=True)
    ]


def in_time_order(parts: Sequence[Orbit]) -> Orbit:
    """A seed's backward and forward parts as one orbit. A dropped transient leaves a gap between them."""
    if len(parts) == 1 and parts[0].times[0] <= parts[0].times[-1]:
        return parts[0]
    rows = []
    for part in parts:
        table = np.column_stack([part.times, part.states, part.working])
        rows += [table if part.times[0] <= part.times[-1] else table[::-1], np.full(table.shape[1], np.nan)]
    whole, n = np.vstack(rows[:-1]), parts[0].system.size
    return Orbit(parts[0].system, parts[-1].outcome, whole[:, 0], whole[:, 1 : n + 1], whole[:, n + 1 :])


def marker_class(equilibrium: Equilibrium) -> str:
    return "saddle" if equilibrium.kind in _SADDLES else equilibrium.stability.value


def equilibrium_markers(found: Analysis, columns: list[Floats], edge: str = "--ink") -> list[Trace]:
    points = found.equilibria.points
    classes = [marker_class(point) for point in points]
    traces = []
    for name in dict.fromkeys(classes):
        rows = [i for i, other in enumerate(classes) if other == name]
        fill, symbol = _MARKERS[name]
        more: Trace = {"name": name if name == "saddle" else f"{name} equilibrium", "meta": {"rows": rows}}
        if found.detail.slow:
            more |= hovering([f"{points[i].label} {wording.point(points[i].state)}" for i in rows])
        where = [column[rows] for column in columns]
        traces.append(markers(where, edge if fill == "--ink" else fill, 13, edge, symbol, **more))
    return traces


def phase_line_arrows(found: Analysis, least_gap: float = 0.04) -> tuple[Floats, Floats]:
    """For one variable: a place on its axis between each two equilibria, and the sign of the rate there."""
    low, high = found.axes.ranges[0]
    (levels,) = placed(found.axes, np.array([p.state for p in found.equilibria.points]).reshape(-1, 1))
    ends = [low, *(level for level in levels if low < level < high), high]
    middles = np.array([(a + b) / 2 for a, b in pairwise(ends) if b - a > least_gap * (high - low)])
    if not len(middles):
        return middles, middles
    states = 10**middles if found.axes.log[0] else middles
    return middles, np.sign(found.system.rates(states[:, None], found.problem.parameters)[:, 0])


def equilibrium_layer(found: Analysis, colour: str | None = None) -> list[Trace]:
    if not found.scene.view.layers.get("equilibria"):
        return []
    states = np.array([point.state for point in found.equilibria.points]).reshape(-1, found.system.size)
    curves = [
        line(placed(found.axes, curve), colour or "--ink", 5, "dot", "f8", name="curve of equilibria")
        for curve in found.equilibria.curves
    ]
    return curves + equilibrium_markers(found, placed(found.axes, states), colour or "--ink")


def orbit_line(found: Analysis, index: int, orbit: Orbit, columns: list[Floats], colour: str | None) -> Trace:
    chosen = index == found.selected
    meta: Trace = {"directed": found.system.size > 1, "seed": index}
    if found.detail.slow:
        meta["times"] = encoded(orbit.times)
    ink = colour or ("--ink" if chosen else "--orbit")
    dtype = precision_for(found.axes.ranges)
    width = (1.7 if chosen else 1.3) * (0.6 if len(columns) == 3 else 1)  # chaos would fill its box with ink
    return line(columns, ink, width, dtype=dtype, name="orbit", meta=meta)


def orbit_layer(found: Analysis, colour: str | None = None) -> list[Trace]:
    if not found.scene.view.layers.get("orbits"):
        return []
    orbits = [in_time_order(parts) for parts in found.orbits]
    lines = [orbit_line(found, i, o, along(found.axes, o), colour) for i, o in enumerate(orbits)]
    return [
        *lines,
        markers(placed(found.axes, found.starts), "--accent", 7, "--paper", "square", name="seed"),
    ]


def _near_saddle(axes: Axes, columns: list[Floats], length: float) -> list[Floats]:
    """A manifold's first stretch. In 3D it is one piece, from a saddle in the box until it leaves."""
    low, high = np.transpose(axes.ranges)
    shares = (np.column_stack(columns) - low) / (high - low)
    inside = ((shares >= 0) & (shares <= 1)).all(axis=1)
    steps = np.linalg.norm(np.diff(shares, axis=0, prepend=shares[:1]), axis=1)
    kept = np.cumsum(np.where(inside, steps, 0)) <= length
    count = int(np.logical_and.accumulate(kept & inside if len(columns) == 3 else kept).sum())
    return [column[: count and count + 1] for column in columns]


def manifold_layer(found: Analysis) -> list[Trace]:
    traces, share = [], (_FEW_MANIFOLDS / max(len(found.manifolds), _FEW_MANIFOLDS)) ** 1.5
    for manifold in found.manifolds:
        columns = along(found.axes, manifold.orbit)
        if found.system.size > 2:
            length = _STABLE_LENGTH if manifold.stable else _UNSTABLE_LENGTH
            columns = _near_saddle(found.axes, columns, length * share)
        if not len(columns[0]):
            continue
        if manifold.stable:
            columns = [column[::-1] for column in columns]
        dash, name = ("solid", "stable manifold") if manifold.stable else ("dash", "unstable manifold")
        dtype = precision_for(found.axes.ranges)
        width = 1.2 if len(columns) == 3 else 1.6
        traces.append(line(columns, "--manifold", width, dash, dtype, name=name, meta={"directed": True}))
    return traces


def cycle_layer(found: Analysis, colour: str | None = None) -> list[Trace]:
    return [
        line(
            along(found.axes, cycle),
            colour or "--cycle",
            3.4,
            STABILITY_DASHES[cycle.stability],
            precision_for(found.axes.ranges),
            name=f"{cycle.stability} cycle",
            meta={"slow": True},
        )
        for cycle in found.cycles.cycles
        if found.scene.view.layers.get("cycles")
    ]
