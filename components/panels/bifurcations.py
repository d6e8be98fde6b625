"""The Bifurcations tab: a diagram, the portrait at its cursor, and what each special point means."""

from typing import Any

from dash import Input, Output, callback, html

from components import wording
from components.analysis import REST, analyse
from components.captions import caption
from components.diagrams import (
    diagram_tools,
    differences,
    first_view,
    fits,
    held_subject,
    held_values,
    obstacle,
)
from components.figures.diagram import CURVE_COLOURS, diagram_figure
from components.figures.portrait import portrait_figure, portrait_traces
from components.hiding import hidden_answers
from components.jobs import diagram_jobs
from components.library import entry_of
from components.marking.drawing import with_marked_values
from components.opening import system_for
from components.panels import sketch
from components.pictures import Drawn, picture
from components.scene import DiagramView, Scene
from components.sketches import sketch_of
from components.widgets import Widget, attributes, button, labelled, plot, select, swatch
from dynamics._continuation import Bifurcation


def layout() -> html.Div:
    stage = [
        plot("diagram", "Bifurcation diagram. A click opens the portrait at that value.", keyboard=True),
        Widget("Progress"),
        Widget("Regions"),
        html.Div(id="diagram-words", className="stack"),
        html.Div(id="diagram-tools", className="stack"),
    ]
    notes = [html.Div(id="diagram-note"), Widget("Warnings"), Widget("SpecialPoints")]
    aside = [
        html.Div(
            [html.H2("Portrait at the cursor"), button("Open", "set", [["tab"], "explore"])],
            className="heading",
        ),
        plot("small-portrait", "Phase portrait at the cursor. A click seeds an orbit."),
        html.Div(
            notes, className="scrolling", tabIndex=0, role="group", **attributes(aria_label="Special points")
        ),
    ]
    return html.Div(
        [
            html.Section(stage, className="panel stage", **attributes(aria_label="Diagram")),
            html.Section(aside, className="panel aside", **attributes(aria_label="At the cursor")),
        ],
        id="bifurcations",
        className="view",
    )


def tools(scene: Scene) -> list[Any]:
    if scene.tab != "bifurcations":
        return []
    if drawn := sketch_of(scene):
        return [sketch.tools(scene, drawn)]
    parts = diagram_tools(scene)
    return parts and [*parts, sketch.start_button(scene)]


def plan_picker(scene: Scene) -> list[Any]:
    plans = [("", "Your own diagram"), *((plan.id, plan.title) for plan in entry_of(scene).diagrams)]
    chosen = scene.diagram.plan if scene.diagram else None
    return [select(None, "Diagram", plans, value=chosen, action="open-plan")] if len(plans) > 1 else []


def note(scene: Scene) -> list[Any]:
    plans = [plan for plan in entry_of(scene).diagrams if scene.diagram and plan.id == scene.diagram.plan]
    return [html.P(plan.note, className="note") for plan in plans if plan.note and not hidden_answers(scene)]


def diagram_key(diagram: DiagramView) -> list[Any]:
    if len(diagram.vary) == 2:
        colours = CURVE_COLOURS
        entries = [
            (colours[Bifurcation.BRANCH], "", "transcritical or pitchfork"),
            (colours[Bifurcation.FOLD], "dot", "fold (saddle-node)"),
            (colours[Bifurcation.HOPF], "", "supercritical Hopf"),
            (colours[Bifurcation.HOPF], "dash", "subcritical Hopf"),
            (colours[Bifurcation.CYCLE_FOLD], "dash", "fold of cycles"),
        ]
    elif diagram.show == "orbits":
        return [html.Span("A positive exponent means chaos. Zooming in recomputes.")]
    else:
        entries = [("--ink", "", "equilibrium"), ("--cycle", "", "cycle"), ("--muted", "dash", "unstable")]
    return [*(labelled(swatch(colour, dash), words) for colour, dash, words in entries), Widget("OrbitKey")]


def _words(scene: Scene, diagram: DiagramView, held: dict[str, float | str]) -> list[Any]:
    hint = html.Span("Drag the cursor, click to open a portrait, or drag a box to zoom.", className="last")
    words: list[Any] = [html.Div([*diagram_key(diagram), hint], className="toolbar quiet")]
    if "bifurcations" in hidden_answers(scene):
        words = []
    if other := differences(scene, diagram):
        choices = [
            button("Recompute for the sliders", "recompute"),
            button("Use its values", "use-diagram-values"),
        ]
        words.append(
            html.P(
                [f"This diagram is for {wording.settings(other)}, not for the sliders' values.", *choices],
                className="caution",
            )
        )
    elif held:
        words.append(html.P(f"For {wording.settings(held)}.", className="quiet"))
    return words


def _draw(scene: Scene) -> Drawn:
    found = analyse(scene, REST)
    small = scene.view.main != "small-portrait"
    figures = {"small-portrait": portrait_figure(found, portrait_traces(found, small), small)}
    if reason := obstacle(scene):
        return figures, html.P(reason, className="caution")
    diagram = scene.diagram or first_view(scene)
    if not fits(diagram, held_subject(scene, diagram)):
        return figures, html.P(
            ["This diagram does not fit the model.", button("Start afresh", "first-diagram")],
            className="caution",
        )
    subject, held = held_subject(scene, diagram), held_values(diagram)
    drawn = diagram_figure(system_for(subject), diagram, diagram_jobs(subject, diagram, diagram))
    drawn["layout"]["meta"]["caption"] = caption(subject, held)
    return {"diagram": with_marked_values(scene, drawn), **figures}, _words(scene, diagram, held)


@callback(
    Output("bifurcations-picture", "data"),
    Output("diagram-words", "children"),
    Input("bifurcations-request", "data"),
    prevent_initial_call=True,
)
def draw(stored: Any) -> tuple[dict[str, Any], Any]:
    return picture(stored, _draw)
