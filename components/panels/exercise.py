"""The dialog in which an exercise is written. The page behind it shows what the student will see."""

from typing import Any

from dash import html

from components.hiding import ANSWERS
from components.opening import system_for
from components.scene import MAX_PROSE, MAX_TITLE, OWN_LESSON, Control, Scene
from components.sketches import TASKS, tasks_for
from components.widgets import Widget, button, dialog, labelled, select
from dynamics._text import name_label

_CONTROLS: dict[Control, str] = {
    "models": "Other models",
    "equations": "Equations",
    "editor": "Editor",
    "tabs": "Tabs",
    "layers": "Layers",
    "axes": "Axes and time",
    "zoom": "Zoom buttons",
    "seeds": "Seed tools",
    "side": "Side panel",
}
_NO_TASK = "@none"


def layout() -> html.Dialog:
    return dialog("exercise", "Write an exercise", [html.Div(id="exercise-form", className="stack")])


def _text(part: str, label: str, most: int, **props: Any) -> html.Label:
    return html.Label([html.H3(label), Widget("ProseBox", path=["exercise", part], maxLength=most, **props)])


def _boxes(legend: str, part: str, labels: dict[Any, str]) -> html.Fieldset:
    boxes = [Widget("Toggle", label, path=["exercise", part, name]) for name, label in labels.items()]
    return html.Fieldset([html.Legend(html.H3(legend)), *boxes], hidden=not boxes)


def form(scene: Scene) -> list[Any]:
    if scene.exercise is None:
        return []
    tasks = [(_NO_TASK, "nothing"), *((task, TASKS[task].lower()) for task in tasks_for(scene))]
    task = select(
        None, "The student sketches", tasks, value=scene.exercise.task or _NO_TASK, action="set-task"
    )
    sliders = {name: name_label(name) for name in system_for(scene).parameter_names}
    place = scene.lesson if scene.lesson and scene.lesson.id == OWN_LESSON else None
    buttons = [
        button("Link for students", "share", "exercise", className="primary"),
        *([button(f"Save as step {place.step + 1}", "save-step", place.step)] if place else []),
        button("Add to your lesson", "save-step"),
        button("Done", "close-dialog"),
    ]
    return [
        _text("title", "Title", MAX_TITLE, rows=1),
        _text(
            "instructions",
            "Instructions",
            MAX_PROSE,
            rows=4,
            placeholder=r"Mathematics goes between dollars: $\dot x = rx$",
        ),
        _text("solution", "Solution, shown on request", MAX_PROSE, rows=2),
        labelled(html.H3("The student sketches"), task),
        _boxes("Hide until the student reveals them", "hidden", ANSWERS),
        html.P(
            "Hiding is for learning, and not for exams: anyone can reveal or export the answers.",
            className="quiet",
        ),
        _boxes("Leave out", "omitted", _CONTROLS),
        _boxes("Show the value, with no slider", "fixed", sliders),
        html.Div(buttons, className="button-row"),
    ]
