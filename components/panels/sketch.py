"""The tools under a plot while the student sketches on it."""

from typing import Any

from dash import html

from components.opening import system_for
from components.scene import Scene, Sketch, Task
from components.sketches import TASKS, names_for, tasks_for
from components.widgets import Widget, attributes, button
from dynamics._text import name_label


def start_button(scene: Scene) -> html.Button:
    task = "bifurcations" if scene.tab == "bifurcations" else tasks_for(scene)[0]
    return button("Sketch", "start-sketch", task, title="Sketch first, then check", className="start-sketch")


def _prompt(scene: Scene, task: Task) -> str:
    if task == "bifurcations" and scene.diagram:
        return (
            f"Click or tap each value of {name_label(scene.diagram.vary[0].name)} where the portrait changes."
        )
    if task == "equilibria":
        where = "the height of" if system_for(scene).size == 1 else "where you expect"
        return f"Choose a kind, then click or tap {where} such an equilibrium."
    if task == "nullclines":
        return "Choose a nullcline, then draw it."
    return (
        f"Draw an orbit{' from a square, or from anywhere' if scene.seeds else ''}, the way that time runs."
    )


def _pens(scene: Scene, sketch: Sketch) -> list[Any]:
    if sketch.task == "bifurcations":
        return [button("Mark the cursor's value", "mark-cursor")]
    pens = [
        Widget("Toggle", label, path=["sketch", "pen"], value=i, className="chip")
        for i, label in enumerate(names_for(scene, sketch.task).values())
    ]
    named = attributes(aria_label="What you mark")
    return [html.Div(pens, className="toolbar layers", role="radiogroup", **named)] if pens else []


def _tasks(scene: Scene, sketch: Sketch) -> list[Any]:
    if scene.exercise and scene.exercise.task == sketch.task:
        return []
    options = [(task, TASKS[task]) for task in tasks_for(scene)]
    return [
        Widget(
            "Select",
            groups=[("", options)],
            label="What to sketch",
            value=sketch.task,
            action="choose-sketch",
        )
    ]


def tools(scene: Scene, sketch: Sketch) -> html.Div:
    is_asked = scene.exercise and scene.exercise.task == sketch.task and not sketch.checked
    close = button(
        "Give up" if is_asked else "Close", "close-sketch", title="Stop sketching, and show the answer"
    )
    if sketch.checked:
        words: Any = Widget("Score")
        rows = [Widget("Verdict")]
        buttons = [button("Try again", "set", [["sketch", "checked"], False], className="primary"), close]
    else:
        words, rows = html.Span(_prompt(scene, sketch.task)), _pens(scene, sketch)
        check = button("Check", "set", [["sketch", "checked"], True], className="primary")
        buttons = [
            button("Undo", "undo-stroke"),
            button("Clear", "set", [["sketch", "strokes"], []]),
            check,
            close,
        ]
    head = [*_tasks(scene, sketch), words, html.Div(buttons, className="button-row last")]
    return html.Div([html.Div(head, className="sketch-head"), *rows], className="sketch-tools")
