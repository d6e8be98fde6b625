"""The portrait: a phase plane, a 3D view, or for one variable a slope field beside its phase line."""

from collections.abc import Callable
from typing import Any

import numpy as np

from components import wording
from components.analysis import Analysis
from components.figures import layers
from components.figures.levels import level_layer, level_shading
from components.figures.linearisation import eigendirection_layer
from components.figures.sections import section_layer
from components.figures.series import time_span
from components.figures.steps import step_layer
from components.figures.theory import theory_layer
from components.figures.traces import (
    Figure,
    Trace,
    arrows,
    axis,
    figure,
    line,
    markers,
    precision_for,
    variable_colour,
)
from components.scene import MAX_SEEDS, TIME, Camera
from components.sides import side_of
from dynamics._plane import direction_field, nullclines, slope_field
from dynamics._text import name_label

_ARROWS = (22, 20)
_FEWER_ARROWS = (13, 11)
_PHASE_LINE_AT = -0.06  # of the time span
_UNDER_BOX = 24  # pixels, for the zoom buttons
_CAMERA = Camera().model_dump()
_SIDE_LAYERS = {"linear": eigendirection_layer, "levels": level_layer, "steps": step_layer}


def _slice(found: Analysis) -> tuple[Any, ...]:
    return found.problem, found.axes.indices, found.base, found.axes.ranges, found.axes.log


def nullcline_layer(found: Analysis, colour: str | None = None) -> list[Trace]:
    if not found.scene.view.layers.get("nullclines") or len(found.axes.indices) != 2:
        return []
    if not found.system.autonomous:
        return []  # they would move with the time
    return [
        line(
            curve.T,
            colour or variable_colour(i),
            1.2 if colour else 2.4,
            dash,
            precision_for(found.axes.ranges),
            name=f"{name_label(found.system.names[i])}′ = 0",
        )
        for i, curve, dash in zip(
            found.axes.indices, nullclines(*_slice(found)), ("solid", "dashdot"), strict=True
        )
    ]


def _plane_field(found: Analysis, small: bool) -> list[Trace]:
    if not found.scene.view.layers.get("field") or len(found.axes.indices) != 2:
        return []
    problem, indices, base, ranges, log = _slice(found)
    field = direction_field(problem, indices, base, ranges, log, _FEWER_ARROWS if small else _ARROWS)
    return [arrows(*field, precision_for(ranges))]


def phase_line_time(found: Analysis) -> float:
    return _PHASE_LINE_AT * found.scene.view.until


def _phase_line(found: Analysis, colour: str | None) -> list[Trace]:
    """Equilibria on a line beside the slope field, with an arrow for the flow between each two."""
    (low, high), at = found.axes.ranges[0], phase_line_time(found)
    (levels,) = layers.placed(found.axes, np.array([p.state for p in found.equilibria.points]).reshape(-1, 1))
    middles, signs = layers.phase_line_arrows(found)
    directions = np.column_stack([np.zeros(len(middles)), signs])
    traces = [line([[at, at], [low, high]], "--ink", 2, dtype="f8")]
    traces.append(arrows(np.column_stack([np.full(len(middles), at), middles]), directions, "f8", heads=True))
    for level, point in zip(levels, found.equilibria.points, strict=True):
        dash = layers.STABILITY_DASHES[point.stability]
        traces.append(
            line([[at, found.scene.view.until], [level] * 2], colour or variable_colour(0), 2, dash, "f8")
        )
    return traces + layers.equilibrium_markers(found, [np.full(len(levels), at), levels], colour or "--ink")


def _one_variable(found: Analysis, small: bool, colour: str | None) -> list[Trace]:
    view, traces = found.scene.view, []
    if view.layers.get("field") and not colour:
        ranges = ((0.0, view.until), found.axes.ranges[0])
        field = slope_field(found.problem, ranges, found.axes.log[0], _FEWER_ARROWS if small else _ARROWS)
        traces.append(arrows(*field, "f8"))
    if view.layers.get("orbits"):
        for i, orbit in enumerate(map(layers.in_time_order, found.orbits)):
            columns = [orbit.times, *layers.along(found.axes, orbit)]
            traces.append(layers.orbit_line(found, i, orbit, columns, colour))
        begins = [seed.get(TIME, 0.0) for seed in found.scene.seeds]
        traces.append(
            markers([begins, *layers.placed(found.axes, found.starts)], "--accent", 7, "--paper", "square")
        )
    if view.layers.get("equilibria") and found.system.autonomous:
        traces += _phase_line(found, colour)
    return traces


def portrait_traces(found: Analysis, small: bool = False) -> list[Trace]:
    side = "series" if small else side_of(found.scene, found.system)
    if found.system.size == 1:
        return _one_variable(found, small, None) + (step_layer(found) if side == "steps" else [])
    return [
        *(level_shading(found) if side == "levels" else []),
        *_plane_field(found, small),
        *theory_layer(found),
        *nullcline_layer(found),
        *layers.manifold_layer(found),
        *layers.orbit_layer(found),
        *layers.cycle_layer(found),
        *section_layer(found),
        *(_SIDE_LAYERS[side](found) if side in _SIDE_LAYERS else []),
        *layers.equilibrium_layer(found),
    ]


def overlaid_traces(found: Analysis, colour: str) -> list[Trace]:
    """The layers that can be told apart when several variants share a plot, all in the variant's colour."""
    if found.system.size == 1:
        return _one_variable(found, True, colour)
    parts: list[Callable[[Analysis, str], list[Trace]]]
    parts = [nullcline_layer, layers.orbit_layer, layers.cycle_layer, layers.equilibrium_layer]
    return [trace for layer in parts for trace in layer(found, colour)]


def portrait_figure(found: Analysis, data: list[Trace], small: bool = False) -> Figure:
    system, axes = found.system, found.axes
    in_space = len(axes.indices) == 3
    drawn = [
        axis(
            name_label(system.names[i]) if small else wording.titled(system.model.variables[i]),
            ends,
            log,
            variable_colour(i),
        )
        for i, ends, log in zip(axes.indices, axes.ranges, axes.log, strict=True)
    ]
    meta = {
        "role": "portrait",
        "axes": [TIME] * (system.size == 1) + [system.names[i] for i in axes.indices],
        "populations": system.populations,
        "most_seeds": MAX_SEEDS,
        "span": time_span(found),
    }
    if in_space:
        space = {f"{name}axis": one for name, one in zip("xyz", drawn, strict=True)} | {"camera": _CAMERA}
        margin = {"l": 0, "r": 0, "t": 0, "b": 0 if small else _UNDER_BOX, "autoexpand": False}
        return figure(data, "Portrait", meta, scene=space, margin=margin)
    if system.size == 1:
        drawn.insert(
            0,
            axis(
                wording.time_title(system.model),
                (2 * phase_line_time(found), found.scene.view.until),
                fixedrange=True,
                tick0=0,
            ),
        )
    return figure(data, "Portrait", meta, xaxis=drawn[0], yaxis=drawn[1], dragmode="pan")
