"""The list of lessons, and the bar that shows a step. Every control stays free while it is there."""

from typing import Any

from dash import html

from components.commands import Reply, command, showing
from components.scene import Place, Scene
from components.tours import lessons, step_scene
from components.widgets import attributes, button, dialog


def layout() -> html.Section:
    return html.Section(id="lesson", **attributes(aria_label="Lesson", aria_live="polite"))


def list_dialog() -> html.Dialog:
    items = [
        html.Li(
            [
                button(lesson.title, "open-step", {"id": name}, className="link"),
                html.P(f"{lesson.summary} {len(lesson.steps)} steps.", className="quiet"),
            ]
        )
        for name, lesson in lessons().items()
    ]
    return dialog("lessons", "Lessons", [html.Ul(items, className="lesson-list")])


def card(scene: Scene) -> list[Any]:
    place = scene.lesson
    if place is None or place.id not in lessons():
        return []
    lesson = lessons()[place.id]
    count = len(lesson.steps)
    index = min(place.step, count - 1)
    step = lesson.steps[index]

    def go(text: str, to: int, **props: Any) -> html.Button:
        return button(text, "open-step", {"id": place.id, "step": max(to, 0)}, **props)

    last = button("Finish", "set", [["lesson"], None], className="primary")
    buttons = [
        go("Back", index - 1, disabled=index == 0),
        go("Next", index + 1, className="primary") if index + 1 < count else last,
        go("↺", index, label="Return to this step's scene"),
        button("✕", "set", [["lesson"], None], label="Leave the lesson and keep the scene"),
    ]
    return [
        html.Div([html.Small(f"{lesson.title} · {index + 1} of {count}"), html.H2(step.title)]),
        html.Div([html.P(step.notice), html.P([html.B("Try: "), step.attempt])], className="words"),
        html.Div(buttons, className="button-row"),
    ]


@command
def open_step(_: Scene, place: Place) -> Reply:
    return showing(step_scene(place))
