"""Choosing the diagram on show, which the Bifurcations and Compare tabs share: its controls and commands."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from components.analysis import DRAG, analyse, searched
from components.commands import Picked, Reply, command
from components.library import entry_of
from components.opening import made_whole, open_scene, problem_for, system_for
from components.scene import DiagramView, Scene, Section, Subject, Varied
from components.widgets import button, labelled, number_box, range_boxes, select, switch, zoom_buttons
from dynamics._entry import DiagramPlan
from dynamics._errors import InputError, unknown_name
from dynamics._framing import framed_for_diagram, rounded
from dynamics._precomputed import planned, plans_of, plotted_variable
from dynamics._system import System
from dynamics._text import name_label

_NONE = "@none"


def obstacle(subject: Subject) -> str | None:
    """Why a model has no diagram at these values."""
    system = problem_for(subject).system
    if not system.autonomous:
        time = name_label(system.model.independent)
        return f"The equations contain {time}, so there are no equilibria or cycles to follow."
    return None if system.parameter_names else "This model has no parameter to vary. Add one, such as a = 1."


def fits(diagram: DiagramView | None, subject: Subject) -> bool:
    if diagram is None or not diagram.vary or obstacle(subject):
        return False
    system, names = system_for(subject), [axis.name for axis in diagram.vary]
    return len(set(names) & set(system.parameter_names)) == len(names) and diagram.variable in system.names


def held_subject(scene: Scene, diagram: DiagramView) -> Subject:
    return Subject(model=scene.model, own=scene.own, choices=diagram.choices, parameters=diagram.parameters)


def held_values(diagram: DiagramView) -> dict[str, float | str]:
    """The choices and values that a diagram is for, which leaves out the varied parameters."""
    varied = [axis.name for axis in diagram.vary]
    values: dict[str, float | str] = {**diagram.choices, **diagram.parameters}
    return {name: value for name, value in values.items() if name not in varied}


def differences(scene: Scene, diagram: DiagramView) -> dict[str, float | str]:
    """The diagram's values, where the sliders and choices have others."""
    now = {**scene.choices, **scene.parameters}
    return {name: value for name, value in held_values(diagram).items() if now.get(name, value) != value}


def planned_view(scene: Scene, plan: DiagramPlan) -> DiagramView:
    entry = entry_of(scene)
    choices, problem = planned(entry, plan)
    return DiagramView(
        plan=plan.id,
        choices=entry.default_choices | choices,
        parameters=problem.values,
        vary=[Varied(name=name, range=ends) for name, ends in plan.vary.items()],
        window=problem.ranges,
        variable=plotted_variable(plan, problem),
        section=Section(variable=problem.system.names[-1]),
    )


def for_the_sliders(scene: Scene, diagram: DiagramView, **changes: Any) -> DiagramView:
    """The diagram at the present values. A variable with a range keeps its window and the portrait's."""
    now = {"plan": None, "choices": scene.choices, "parameters": scene.parameters, "zoom": None}
    diagram, seen = diagram.model_copy(update=now | changes), searched(scene)
    vary = {axis.name: axis.range for axis in diagram.vary if axis.name in seen.values}
    both = np.hstack([problem_for(scene, diagram.window).window, seen.window])
    hull = replace(seen, window=np.column_stack([both.min(axis=1), both.max(axis=1)]))
    return diagram.model_copy(update={"window": framed_for_diagram(hull, vary).ranges})


def _varied(scene: Scene, name: str) -> Varied:
    ranges = {p.name: scene.ranges.get(p.name, p.range) for p in system_for(scene).model.parameters}
    if name not in ranges:
        raise unknown_name("parameter", name, ranges)
    return Varied(name=name, range=ranges[name])


def first_view(scene: Scene) -> DiagramView:
    """A precomputed diagram for the present values if there is one, and otherwise the nearest."""
    entry, system = entry_of(scene), system_for(scene)
    if obstacle(scene):
        return DiagramView(vary=[])
    if entry.diagrams or not scene.own:
        views = [view for plan in plans_of(entry) if fits(view := planned_view(scene, plan), scene)]
        if views:
            return min(views, key=lambda view: (len(view.vary), len(differences(scene, view))))
    problem = problem_for(scene)
    name = min(system.parameter_names, key=lambda name: not problem.varying([name]).system.autonomous)
    vary, section = [_varied(scene, name)], Section(variable=system.names[-1])
    return for_the_sliders(scene, DiagramView(vary=vary, variable=system.names[0], section=section))


def _current(scene: Scene) -> DiagramView:
    if reason := obstacle(scene):
        raise InputError(reason)
    return scene.diagram if scene.diagram and fits(scene.diagram, scene) else first_view(scene)


def _framed_for(scene: Scene, values: dict[str, float]) -> Scene:
    """With the window and time span of the named scene that is nearest to these values."""

    def distance(other: Scene) -> float:
        pairs = [(value, other.parameters.get(name, value)) for name, value in values.items()]
        return sum(abs(a - b) / (abs(a) + abs(b)) for a, b in pairs if a != b)

    subject = Subject(model=scene.model, own=scene.own)
    nearest = min([scene, *(open_scene(subject, preset) for preset in entry_of(scene).scenes)], key=distance)
    frame = {"window": nearest.view.window, "until": nearest.view.until}
    return scene.model_copy(update={"view": scene.view.model_copy(update=frame)})


def with_plan(scene: Scene, name: str) -> Scene:
    """The scene with a declared diagram on show, and its sliders at that diagram's values."""
    plans = {plan.id: plan for plan in plans_of(entry_of(scene))}
    if name not in plans:
        raise unknown_name("diagram", name, plans)
    view = planned_view(scene, plans[name])
    inside = {
        axis.name: float(np.clip(scene.parameters.get(axis.name, view.parameters[axis.name]), *axis.range))
        for axis in view.vary
    }
    values = view.parameters | inside
    if values != scene.parameters:
        scene = _framed_for(scene, values)
    return made_whole(
        scene.model_copy(update={"diagram": view, "choices": view.choices, "parameters": values})
    )


@command
def first_diagram(scene: Scene, _: None) -> Reply:
    return Reply(changes={"diagram": first_view(scene)}, keep_message=True)


@command
def open_plan(scene: Scene, picked: Picked) -> Reply:
    return Reply(changes=dict(with_plan(scene, picked.value)))


@command
def recompute(scene: Scene, _: None) -> Reply:
    return Reply(changes={"diagram": for_the_sliders(scene, _current(scene))})


@command
def use_diagram_values(scene: Scene, _: None) -> Reply:
    diagram = _current(scene)
    varied = {axis.name: scene.parameters.get(axis.name, axis.range[0]) for axis in diagram.vary}
    moved = scene.model_copy(update={"choices": diagram.choices, "parameters": diagram.parameters | varied})
    return Reply(changes=dict(made_whole(moved)))


@command
def vary(scene: Scene, picked: Picked) -> Reply:
    diagram = _current(scene)
    chosen = [] if picked.value == _NONE else [_varied(scene, picked.value)]
    others = [axis for i, axis in enumerate(diagram.vary) if i != picked.index and axis.name != picked.value]
    axes = (others + chosen if picked.index else chosen + others)[:2] or diagram.vary
    return Reply(changes={"diagram": for_the_sliders(scene, diagram, vary=axes)})


@command
def set_dots(scene: Scene, picked: Picked) -> Reply:
    """A first level is the mean along the selected orbit, which that orbit is sure to cross."""
    diagram, level = _current(scene), None
    found = analyse(scene, DRAG)
    names = found.system.names
    name = diagram.section.variable if diagram.section.variable in names else names[-1]
    if picked.value == "crossings":
        i = names.index(name)
        values = found.orbits[found.selected][-1].states[:, i] if found.orbits else np.empty(0)
        values = values[len(values) // 2 :] if len(values) else found.problem.window[i]
        level = rounded(float(np.clip(np.nan_to_num(values.mean()), *found.problem.window[i])), 2)
    changes = {"section": Section(variable=name, level=level), "zoom": None}
    return Reply(changes={"diagram": diagram.model_copy(update=changes)})


def _vary_tools(system: System, diagram: DiagramView) -> list[Any]:
    names = [(name, name_label(name)) for name in system.parameter_names]
    tools = []
    for i, (word, label) in enumerate(
        [("Vary", "Parameter to vary"), ("and", "Second parameter")][: len(names)]
    ):
        name = diagram.vary[i].name if i < len(diagram.vary) else _NONE
        options = (
            [(_NONE, "no other"), *(one for one in names if one[0] != diagram.vary[0].name)] if i else names
        )
        picker = select(None, label, options, value=name, action="vary", argument={"index": i})
        ends = (
            []
            if name == _NONE
            else range_boxes(["diagram", "vary", i, "range"], f"Range of {name_label(name)}")
        )
        tools.append(labelled(word, picker, *ends))
    return tools


def _section_tools(diagram: DiagramView, variables: list[tuple[str, str]]) -> html.Span:
    """When an orbit leaves a dot. The section's variable and level show only if they are used."""
    crossing = diagram.section.level is not None
    moments = [("peaks", "at each of its peaks"), ("crossings", "each time that…")]
    picker = select(None, "When to draw a dot", moments, value=moments[crossing][0], action="set-dots")
    if not crossing:
        return labelled(None, picker)
    cut = select(["diagram", "section", "variable"], "Variable of the section", variables)
    level = number_box(["diagram", "section", "level"], "Level of the section")
    return labelled(None, picker, cut, "rises through", level)


def _show_tools(system: System, diagram: DiagramView) -> list[Any]:
    if len(diagram.vary) == 2:
        return []
    shows = [("extremes", "branches"), ("log", "branches, log axis")]
    shows += [("period", "period")] * (system.size > 1) + [("orbits", "orbit diagram")] * (system.size > 2)
    variables = [(name, name_label(name)) for name in system.names]
    tools: list[Any] = [labelled("Show", select(["diagram", "show"], "What the diagram shows", shows))]
    if diagram.show != "period":
        tools.append(
            labelled("of", select(["diagram", "variable"], "Variable on the vertical axis", variables))
        )
    if diagram.show == "extremes" and not system.declared.all():
        tools.append(switch(["diagram", "whole"], "Show all", "Show all: fit the axis to whole branches"))
    if diagram.show == "orbits":
        tools.append(_section_tools(diagram, variables))
    return tools


def diagram_tools(scene: Scene, brief: bool = False) -> list[Any]:
    """If `brief`, one row."""
    system, diagram = system_for(scene), scene.diagram
    if diagram is None or not fits(diagram, scene):
        return []
    reset = button("⌂", "set", [["diagram", "zoom"], None], label="Reset the zoom")
    row = [*_vary_tools(system, diagram), *_show_tools(system, diagram)]
    if brief:
        return [html.Div([*row, reset], className="toolbar")]
    window = [
        labelled(name_label(n), *range_boxes(["diagram", "window", n], f"Window of {name_label(n)}"))
        for n in diagram.window
    ]
    return [
        html.Div(row, className="toolbar"),
        html.Details([html.Summary("Where branches are looked for"), html.Div(window, className="toolbar")]),
        zoom_buttons(reset),
    ]
