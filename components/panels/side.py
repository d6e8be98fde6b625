"""The plot beside the portrait, and its controls."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dash import html

from components.analysis import Analysis
from components.figures.levels import level_figure
from components.figures.linearisation import linearisation_figure
from components.figures.quantity import quantity_figure
from components.figures.rate import potential_figure, rate_figure
from components.figures.sections import section_figure
from components.figures.series import series_figure, series_traces
from components.figures.steps import METHOD_NAMES, step_figure
from components.figures.theory import theory_figure
from components.figures.traces import Figure, Trace
from components.hiding import hidden_answers
from components.library import entry_of
from components.opening import problem_for
from components.scene import MAX_EXPRESSION, MAX_SPAN, Scene, Side
from components.sides import side_of, side_options
from components.widgets import Widget, button, labelled, number_box, select, switch
from dynamics._system import System
from dynamics._text import name_label

_FIGURES: dict[Side, Callable[[Analysis], Figure]] = {
    "series": lambda found: series_figure([found], series_traces(found)),
    "rate": rate_figure,
    "potential": potential_figure,
    "return-map": partial(section_figure, as_return_map=True),
    "section": partial(section_figure, as_return_map=False),
    "quantity": quantity_figure,
    "theory": theory_figure,
    "linear": linearisation_figure,
    "levels": level_figure,
    "steps": step_figure,
}


def side_figure(found: Analysis) -> Figure:
    return _FIGURES[side_of(found.scene, found.system)](found)


def side_frame(found: Analysis) -> dict[str, list[Trace]]:
    """What follows a slider. A section takes too long to."""
    side = side_of(found.scene, found.system)
    if side in ("return-map", "section") or (side == "series" and "orbits" in hidden_answers(found.scene)):
        return {}
    return {"side-plot": series_traces(found) if side == "series" else _FIGURES[side](found)["data"]}


def _play(*before: Any) -> html.Div:
    signs = [html.Span("▶ Play", className="paused"), html.Span("❚❚ Pause", className="running")]
    return html.Div([*before, button(signs, "play", id="play")], className="button-row last")


def _section_tools(system: System) -> list[Any]:
    names = [(name, name_label(name)) for name in system.names]
    variable = select(["view", "section", "variable"], "Variable of the section", names)
    label = "Level of the section, or empty for the peaks"
    level = number_box(["view", "section", "level"], label, placeholder="a level")
    return [
        html.Div(
            [labelled("Cut where", variable), labelled("peaks, or rises through", level)],
            className="toolbar cut",
        )
    ]


def _level_tools(system: System) -> list[Any]:
    box = Widget(
        "TextBox",
        id="level-text",
        path=["view", "levels", "expression"],
        label="Expression for the level curves",
        placeholder=" + ".join(f"{name}^2" for name in system.names[:2]),
        maxLength=MAX_EXPRESSION,
    )
    return [
        switch(["view", "levels", "shaded"], "Shade", "Shade by the sign of its rate along the flow"),
        box,
    ]


def _step_tools() -> list[Any]:
    method = select(["view", "steps", "method"], "Method", METHOD_NAMES.items())
    size = number_box(["view", "steps", "size"], "Step size", placeholder="auto", low=1e-100, high=MAX_SPAN)
    return [labelled(method, "step", size)]


def _controls(scene: Scene, system: System) -> list[Any]:
    charts = entry_of(scene).theory.charts
    match side_of(scene, system):
        case "series":
            return [_play(switch(["view", "series_log"], "log", "log axis for the time series"))]
        case "return-map" | "section":
            return _section_tools(system)
        case "quantity":
            names = [(name, name_label(name)) for name in system.model.quantities]
            return [select(["view", "quantity"], "Quantity to plot", names)]
        case "theory" if len(charts) > 1:
            return [select(["view", "chart"], "Chart", enumerate(c.title for c in charts), numeric=True)]
        case "levels":
            return _level_tools(system)
        case "steps":
            return _step_tools()
    return [_play()]


def side_tools(scene: Scene) -> list[Any]:
    system = problem_for(scene).system
    return [
        select(["view", "side"], "Side plot", side_options(scene, system).items()),
        *_controls(scene, system),
    ]
