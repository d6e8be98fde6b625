"""The Explore tab: the portrait with its tools, and a side plot over the findings."""

import math
from typing import Any

import numpy as np
from dash import Input, Output, callback, html

from components.analysis import DRAG, REST, analyse
from components.commands import Picked, Reply, command
from components.figures.layers import in_time_order
from components.figures.portrait import portrait_figure, portrait_traces
from components.figures.traces import variable_colour
from components.hiding import hidden_views
from components.jobs import basin_job
from components.library import entry_of
from components.marking.drawing import with_sketch
from components.opening import open_scene, problem_for, system_for, with_margin
from components.panels import sketch
from components.panels.findings import findings
from components.panels.side import side_figure
from components.pictures import Drawn, picture
from components.scene import MAX_SPAN, Name, Number, Scene, Subject
from components.sketches import sketch_of
from components.widgets import (
    Widget,
    attributes,
    button,
    labelled,
    number_box,
    plot,
    range_boxes,
    segments,
    select,
    swatch,
    switch,
    zoom_buttons,
)
from dynamics._model import Range
from dynamics._system import System
from dynamics._text import name_label


def layout() -> html.Div:
    stage = [
        plot("portrait", "Phase portrait. A click seeds an orbit.", keyboard=True),
        Widget("Progress"),
        Widget("Regions"),
        Widget("Warnings"),
        html.Div(id="portrait-tools", className="stack"),
    ]
    aside = [
        html.Div(id="side-tools", className="toolbar"),
        plot("side-plot", "Time series, or the plot chosen above"),
        html.Div(id="findings"),
    ]
    return html.Div(
        [
            html.Section(stage, className="panel stage", **attributes(aria_label="Portrait")),
            html.Section(aside, className="panel aside", **attributes(aria_label="Findings")),
        ],
        id="explore",
        className="view",
    )


def _layers(scene: Scene, system: System) -> html.Div:
    """The switches are the legend too."""
    n, still = system.size, problem_for(scene).system.autonomous
    plane = n > 1 and not scene.view.space
    colours = [variable_colour(system.names.index(name)) for name in scene.view.axes[:2]]
    layers: dict[str, tuple[bool, list[Any], str]] = {
        "field": (plane or n == 1, ["Arrows"], "Arrows: the direction of the flow"),
        "nullclines": (
            plane and still,
            [*map(swatch, colours, ("", "dash")), "Nullclines"],
            "Nullclines: where a variable stands still, in that variable's colour",
        ),
        "equilibria": (
            still,
            [html.Span(className="marker stable"), "Equilibria"],
            "Equilibria: filled if stable",
        ),
        "manifolds": (
            n > 1 and still,
            [swatch("--manifold"), "Manifolds"],
            "Manifolds of saddles: dashed if unstable",
        ),
        "orbits": (True, [swatch("--orbit"), "Orbits"], "Orbits: the selected one is darker"),
        "cycles": (n > 1 and still, [swatch("--cycle"), "Cycles"], "Cycles: dashed if unstable"),
        "theory": (
            bool(entry_of(scene).theory.overlays),
            [swatch("--theory", "dot"), "Theory"],
            "Theory: what is proved",
        ),
        "basins": (plane and still, ["Basins"], "Basins: shade each start by where it ends"),
        "section": (
            n > 2,
            [swatch("--theory", "dot"), "Section"],
            "Section: the selected orbit's Poincaré section",
        ),
    }
    hidden = hidden_views(scene)
    chips = [
        switch(["view", "layers", name], content, label)
        for name, (offered, content, label) in layers.items()
        if offered and name not in hidden
    ]
    hint = [html.Small("Drag to turn, click to seed.", className="last")] if scene.view.space else []
    return html.Div([*chips, *hint], className="toolbar layers", id="layers")


def axis_tools(scene: Scene, system: System) -> list[Any]:
    view, options = scene.view, [(name, name_label(name)) for name in system.names]
    tools: list[Any] = (
        [segments(["view", "space"], "View", [(False, "Plane"), (True, "3D")])] if system.size > 2 else []
    )
    for i, name in enumerate(view.axes[: 3 if view.space else 2]):
        log = switch(
            ["view", "log", name],
            "log" if system.size > 2 else f"log {name_label(name)}",
            f"log axis for {name_label(name)}",
        )
        picker = select(None, f"Axis {i + 1}", options, value=name, action="set-axis", argument={"index": i})
        tools.append(labelled(picker if system.size > 2 else None, log))
    return tools


def time_tools(system: System) -> list[Any]:
    name = system.model.independent
    span = labelled(
        "Time" if name == "t" else f"{name_label(name)} up to",
        number_box(["view", "until"], "Time span", low=1e-9, high=MAX_SPAN),
    )
    if system.size == 1:
        return [span]
    directions = [(name, name) for name in ("forward", "backward", "both")]
    transients = [(0, "all of it"), (0.5, "last half"), (0.8, "last fifth"), (0.95, "very end")]
    return [
        labelled(
            span,
            select(["view", "direction"], "Direction of time", directions),
            select(
                ["view", "transient"],
                "Part of each orbit to draw: drop the transient",
                transients,
                numeric=True,
            ),
        )
    ]


def seed_tools(*others: html.Button) -> html.Div:
    buttons = [
        button("Spread", "spread-seeds", title="Spread seeds over the window"),
        button("Undo", "undo-seeds", title="Undo the last change to the seeds"),
        button("Clear", "clear-seeds", title="Clear every seed"),
    ]
    return html.Div([*others, *buttons], className="button-row last seed-tools")


def _slice_tools(scene: Scene, system: System) -> list[Any]:
    if system.size < 3:
        return []
    if scene.view.space:
        return [html.P("This is a projection: the other variables are not shown.", className="quiet")] * (
            system.size > 3
        )
    boxes = [
        labelled(
            f"{name_label(name)} =", number_box(["view", "slice", name], f"{name_label(name)} in the slice")
        )
        for name in system.names
        if name not in scene.view.axes[:2]
    ]
    words: list[Any] = [
        "Orbits and equilibria are ",
        html.B("projected"),
        ". Arrows, nullclines and clicks lie in the ",
    ]
    return [html.Div([html.Span([*words, html.B("slice")]), *boxes], className="toolbar quiet")]


def _limits(scene: Scene) -> html.Details:
    """The ends of each axis, to type. Those of a log axis are powers of ten."""
    rows = []
    for name in scene.view.axes[: 3 if scene.view.space else 2]:
        part, prefix = ("log_window", "log₁₀ ") if scene.view.log.get(name) else ("window", "")
        label = prefix + name_label(name)
        rows.append(labelled(label, *range_boxes(["view", part, name], f"Axis of {label}")))
    return html.Details(
        [html.Summary("Limits", title="Type the ends of the axes"), html.Div(rows)], className="limits"
    )


def tools(scene: Scene) -> list[Any]:
    if scene.tab != "explore":
        return []
    system = system_for(scene)
    zoom = zoom_buttons(
        button("Fit", "fit-view", title="Fit the window to the orbits and equilibria"),
        button("⌂", "reset-view", label="Reset the window"),
    )
    zoom.children = [_limits(scene), *zoom.children]
    settings = html.Div([*axis_tools(scene, system), *time_tools(system)], className="axis-tools")
    plain = html.Div([settings, seed_tools(sketch.start_button(scene))], className="toolbar")
    drawn = sketch_of(scene)
    rows = [_layers(scene, system), sketch.tools(scene, drawn) if drawn else plain]
    # Always as many parts, so that a control keeps its place in the page, and so the focus.
    return [html.Div(_slice_tools(scene, system), id="slice-tools"), *rows, zoom]


def _draw(scene: Scene) -> Drawn:
    found = analyse(scene, REST)
    portrait = with_sketch(found, portrait_figure(found, portrait_traces(found)))
    if scene.view.layers.get("basins") and len(found.axes.indices) == 2 and found.system.autonomous:
        portrait["jobs"] = [basin_job(found)]
    return {"portrait": portrait, "side-plot": side_figure(found)}, findings(found)


@callback(
    Output("explore-picture", "data"),
    Output("findings", "children"),
    Input("explore-request", "data"),
    prevent_initial_call=True,
)
def draw(stored: Any) -> tuple[dict[str, Any], Any]:
    return picture(stored, _draw)


def _viewing(scene: Scene, **changes: Any) -> Reply:
    return Reply(changes={"view": scene.view.model_copy(update=changes)})


@command
def set_axis(scene: Scene, picked: Picked) -> Reply:
    """A variable that is already on another axis changes places."""
    replaced = scene.view.axes[picked.index : picked.index + 1]
    swap = dict(zip([picked.value, *replaced], [*replaced, picked.value], strict=True))
    return _viewing(scene, axes=[swap.get(name, name) for name in scene.view.axes])


@command
def reset_view(scene: Scene, _: None) -> Reply:
    preset = next((one for one in entry_of(scene).scenes if one.id == scene.preset), None)
    home = open_scene(Subject(model=scene.model, own=scene.own, choices=scene.choices), preset).view
    window, log_window = (
        {n: getattr(home, p).get(n, e) for n, e in getattr(scene.view, p).items()}
        for p in ("window", "log_window")
    )
    until = home.until if len(window) == 1 else scene.view.until  # with one variable, time is an axis
    return _viewing(scene, window=window, log_window=log_window, camera=home.camera, until=until, fitted=True)


@command
def show_region(scene: Scene, region: dict[Name, tuple[Number, Number]]) -> Reply:
    """Widen the window until it holds these least and greatest values."""
    window, log_window, log = dict(scene.view.window), dict(scene.view.log_window), dict(scene.view.log)
    for name in window.keys() & region.keys():
        low, high = region[name]
        window[name] = _holding(window[name], low, high)
        if log.get(name) and low > 0:
            log_window[name] = _holding(log_window[name], math.log10(low), math.log10(high))
        elif low < 0:
            log[name] = False
    return _viewing(scene, window=window, log_window=log_window, log=log)


def _holding(ends: Range, low: float, high: float) -> Range:
    wider = with_margin(with_margin((min(ends[0], low), max(ends[1], high))))
    return wider[0] if low < ends[0] else ends[0], wider[1] if high > ends[1] else ends[1]


@command
def fit_view(scene: Scene, _: None) -> Reply:
    found = analyse(scene, DRAG)
    system = found.system
    orbits = [in_time_order(parts) for parts in found.orbits]
    window, log_window = dict(scene.view.window), dict(scene.view.log_window)
    for i, name in enumerate(system.names):
        rest = [point.state[i] for point in found.equilibria.points]
        log = scene.view.log[name]
        values = np.concatenate(
            [[] if log else rest, *(o.log10(i) if log else o.states[:, i] for o in orbits)]
        )
        # An orbit that blows up would leave nothing else to see.
        values = values[np.abs(values) < (1e6 if log else 100 * np.abs(found.problem.window[i]).max())]
        if len(values) and np.ptp(values) > 1e-9 * np.abs(values).max() + 1e-100:
            (log_window if log else window)[name] = with_margin((float(values.min()), float(values.max())))
    return _viewing(scene, window=window, log_window=log_window)
