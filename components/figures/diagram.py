"""Bifurcation diagrams: empty axes, and the traces that each slice of a job adds to them."""

import re
from itertools import compress, product
from typing import Any

import numpy as np

from components import wording
from components.explanations import ENDINGS, code_of, kind_title, point_title
from components.figures.layers import STABILITY_DASHES
from components.figures.traces import (
    Figure,
    Trace,
    axis,
    figure,
    hovering,
    labels,
    line,
    markers,
    variable_colour,
)
from components.scene import DiagramView
from dynamics._arrays import Floats
from dynamics._continuation import Bifurcation, Criticality
from dynamics._diagrams import Branch, Curve, Diagram, SpecialPoint
from dynamics._model import Range
from dynamics._problem import Problem
from dynamics._stability import Stability
from dynamics._system import System
from dynamics._text import name_label

CURVE_COLOURS = {
    Bifurcation.FOLD: "--variable-0",
    Bifurcation.BRANCH: "--ink",
    Bifurcation.HOPF: "--cycle",
    Bifurcation.CYCLE_FOLD: "--manifold",
}
_OPACITY_ON_A_FACE, _OPACITY_OF_CYCLES = 0.5, 0.25
_ABSENT = 1e-9
_SHRUNK = 0.05  # of a cycle's greatest size along its stretch
_HOVER = {"hoverinfo": "x+y+name", "hoverlabel": {"namelength": -1}}
_LABEL_SIDES = {Bifurcation.HOPF: "top left"}


def _is_framed(diagram: DiagramView) -> bool:
    return diagram.show == "extremes" and not (diagram.whole or diagram.zoom)


def view_names(diagram: DiagramView) -> list[str]:
    """Which of a slice's sets of traces are on show."""
    if len(diagram.vary) == 2:
        return ["map"]
    name = "period" if diagram.show == "period" else f"{diagram.show} {diagram.variable}"
    return [name, f"beyond {diagram.variable}"] if _is_framed(diagram) else [name]


def _log10(values: list[float]) -> Floats:
    array = np.array(values)
    return np.log10(np.where(array > 0, array, np.nan))


def _heights(branch: Branch, show: str, variable: str) -> list[Floats]:
    """One series for equilibria, and for cycles their least and greatest values, or their period."""
    if show == "period":
        return [np.array(branch.period)] if branch.period else []
    parts = (
        [branch.min[variable], branch.max[variable]]
        if branch.min and branch.max
        else [branch.state[variable]]
    )
    if show == "extremes":
        return [np.array(part) for part in parts]
    logarithms = [_log10(part) for part in parts]
    if branch.log10_min and variable in branch.log10_min:
        logarithms[0] = np.array(branch.log10_min[variable])
    return logarithms


def _point_height(point: SpecialPoint, show: str, variable: str) -> float:
    if show == "period":
        return point.period or np.nan
    value = (point.max or point.state)[variable]
    return float(_log10([value])[0]) if show == "log" else value


def _labelled(
    x: float, y: float, code: str, title: str, side: str = "top right", period: float | None = None
) -> list[Trace]:
    label = {
        "mode": "markers+text",
        "text": [code],
        "textposition": side,
        "cliponaxis": False,
        "textfont": {"weight": 700, "shadow": "auto"},
    }
    meta = {
        "key": f"{code}: {re.split('[:,]', title)[0]}",  # explains the code in an exported picture
        "note": {"code": code, "order": x, "period": period},  # tells whether it is part of a cascade
    }
    marker = markers([[x], [y]], "--paper", 10, symbol="diamond", meta=meta, **hovering([title]))
    return [marker | label] if np.isfinite(y) else []


def _ending(stretch: Branch | Curve, x: float, y: float) -> list[Trace]:
    period = stretch.period[-1] if isinstance(stretch, Branch) and stretch.period else None
    return _labelled(x, y, *ENDINGS[stretch.ending][:2], period=period) if stretch.ending else []


def _faded(system: System, branch: Branch) -> float | None:
    """The opacity of a minor branch, in a diagram that has a cascade.

    Those are the unstable ones that lack a population, and the unstable cycles that no Hopf point bears.
    """
    if branch.stability is Stability.STABLE:
        return None
    if any(np.abs((branch.max or branch.state)[name]).max() < _ABSENT for name in system.populations):
        return _OPACITY_ON_A_FACE
    if not (branch.min and branch.max):
        return None
    sizes = np.sum([np.subtract(branch.max[name], branch.min[name]) for name in branch.max], axis=0)
    return _OPACITY_OF_CYCLES if sizes.min() > _SHRUNK * sizes.max() else None


def _branch_traces(system: System, diagram: Diagram, name: str, show: str, variable: str) -> list[Trace]:
    traces = []
    for branch in diagram.branches:
        values, heights = branch.parameters[name], _heights(branch, show, variable)
        colour, what = ("--cycle", "cycle") if branch.period else ("--ink", "equilibrium")
        width, dash = 3 if branch.stability is Stability.STABLE else 1.6, STABILITY_DASHES[branch.stability]
        more = {"name": f"{branch.stability} {what}", "meta": {"faded": _faded(system, branch)}, **_HOVER}
        for series in heights:
            traces.append(line([values, series], colour, width, dash, "f8", **more))
        traces += _ending(branch, values[-1], heights[-1][-1]) if heights else []
    for point in diagram.points:
        place = point.parameters[name], _point_height(point, show, variable)
        traces += _labelled(
            *place,
            code_of(point),
            point_title(point),
            _LABEL_SIDES.get(point.kind, "top right"),
            point.period,
        )
    return traces


def _beyond_traces(diagram: Diagram, name: str, variable: str, ends: Range) -> list[Trace]:
    """An arrow at the edge of the picture for each part of a branch that lies beyond it."""
    traces = []
    for branch, (side, arrow) in product(diagram.branches, [(0, "▼"), (1, "▲")]):
        heights = _heights(branch, "extremes", variable)[-side]
        beyond = np.flatnonzero(heights > ends[1] if side else heights < ends[0])
        if len(beyond):
            values, furthest = (
                np.array(branch.parameters[name])[beyond],
                heights.max() if side else heights.min(),
            )
            words = f"This branch goes on to {wording.number(furthest, 3)}. Choose Show all to see it."
            label = labels([[(values.min() + values.max()) / 2], [ends[side]]], [arrow], "--ink")
            traces.append(
                label | hovering([words]) | {"textposition": f"{'bottom' if side else 'top'} center"}
            )
    return traces


def no_period_label(span: Range) -> Trace:
    words = "No cycle was found in this range, so there is no period to show."
    return labels([[sum(span) / 2], [1.0]], [words], "--muted")


def _map_traces(diagram: Diagram, across: str, up: str) -> list[Trace]:
    traces = []
    for curve in diagram.curves:
        columns = [curve.parameters[across], curve.parameters[up]]
        dash = "dash" if curve.criticality is Criticality.SUBCRITICAL else "solid"
        dash = {Bifurcation.CYCLE_FOLD: "dashdot", Bifurcation.FOLD: "dot"}.get(curve.kind, dash)
        width, title = (
            1.5 if curve.kind is Bifurcation.BRANCH else 2.6,
            kind_title(curve.kind, curve.criticality),
        )
        traces.append(
            line(columns, CURVE_COLOURS.get(curve.kind, "--ink"), width, dash, "f8", name=title, **_HOVER)
        )
        traces += _ending(curve, columns[0][-1], columns[1][-1])
    for point in diagram.points:
        place = point.parameters[across], point.parameters[up]
        traces += _labelled(*place, code_of(point), point_title(point))
    return traces


def diagram_views(problem: Problem, names: list[str], diagram: Diagram) -> dict[str, list[Trace]]:
    """The traces for every way of showing a diagram, so that choosing another computes nothing."""
    if len(names) == 2:
        return {"map": _map_traces(diagram, *names)}
    views = {"period": _branch_traces(problem.system, diagram, names[0], "period", "")}
    for show in ("extremes", "log"):
        views |= {
            f"{show} {name}": _branch_traces(problem.system, diagram, names[0], show, name)
            for name in problem.ranges
        }
    for name, ends in compress(problem.ranges.items(), ~problem.system.declared):
        views[f"beyond {name}"] = _beyond_traces(diagram, names[0], name, ends)
    return views


def diagram_figure(
    system: System, diagram: DiagramView, jobs: list[dict[str, Any]], title: str = "Diagram"
) -> Figure:
    parameters = {parameter.name: parameter for parameter in system.model.parameters}
    zoom = diagram.zoom or (diagram.vary[0].range, diagram.vary[1].range if len(diagram.vary) == 2 else None)
    axes = {"xaxis": axis(wording.titled(parameters[diagram.vary[0].name]), zoom[0])}
    index = system.names.index(diagram.variable)
    if len(diagram.vary) == 2:
        axes["yaxis"] = axis(wording.titled(parameters[diagram.vary[1].name]), zoom[1], showgrid=False)
        axes["xaxis"]["showgrid"] = False
    elif diagram.show == "period":
        axes["yaxis"] = axis("period of the cycle", zoom[1], rangemode="tozero")
    elif diagram.show == "orbits":
        name, section = name_label(diagram.variable), diagram.section
        words = f"peaks of {name}"
        if section.level is not None:
            words = f"{name} as {name_label(section.variable)} rises through {wording.number(section.level)}"
        axes["yaxis"] = axis(words, zoom[1], colour=variable_colour(index), domain=[0.27, 1], showgrid=False)
        zero: Trace = {"zeroline": True, "zerolinecolor": "--muted", "fixedrange": True, "domain": [0, 0.24]}
        axes["yaxis2"] = axis("Lyapunov exponent", colour="--cycle", nticks=4, **zero)
        axes["xaxis"] |= {"anchor": "y2", "showgrid": False}
    else:
        words = wording.titled(system.model.variables[index])
        ends = (
            diagram.window.get(diagram.variable)
            if _is_framed(diagram) and not system.declared[index]
            else zoom[1]
        )
        axes["yaxis"] = axis(words, ends, diagram.show == "log", variable_colour(index))
    margin = {"l": 66, "r": 22, "t": 22, "b": 44, "autoexpand": False}
    # Plotly does not lay out new axes for a figure with no trace at all.
    return figure(
        [line([[np.nan], [np.nan]], "--ink", 1)],
        title,
        {"role": "diagram"},
        dragmode="zoom",
        margin=margin,
        **axes,
    ) | {"jobs": jobs}
