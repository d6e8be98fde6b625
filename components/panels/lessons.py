"""The list of lessons, and the bar that shows a step or an exercise."""

from collections.abc import Mapping
from typing import Any

from dash import html

from components.commands import Reply, command, showing
from components.course import course_lessons, lesson_at, scene_at
from components.hiding import ANSWERS, unrevealed
from components.panels.editor import open_file_button
from components.scene import MAX_STEPS, MAX_TITLE, Lesson, Place, Scene
from components.sketches import sketch_of, tasks_for
from components.tours import Tour, tours
from components.widgets import Widget, attributes, button, dialog
from dynamics._library import MAX_FILE_BYTES


def layout() -> html.Section:
    return html.Section(id="lesson", **attributes(aria_label="Lesson"))


def _listed(heading: str, lessons: Mapping[str, Tour | Lesson]) -> list[Any]:
    def item(name: str, lesson: Tour | Lesson) -> html.Li:
        steps = f"{len(lesson.steps)} step{'s' * (len(lesson.steps) > 1)}."
        source = [html.P(f"Source: {lesson.source}", className="quiet")] if lesson.source else []
        title = button(Widget("Prose", text=lesson.title), "open-step", {"id": name}, className="link")
        return html.Li([title, html.P(Widget("Prose", text=f"{lesson.summary} {steps}")), *source])

    items = [item(name, lesson) for name, lesson in lessons.items()]
    return [html.H3(heading), html.Ul(items, className="lesson-list")] if items else []


def list_dialog() -> html.Dialog:
    limits = {"steps": MAX_STEPS, "bytes": MAX_FILE_BYTES, "title": MAX_TITLE}
    own = [
        button("Write an exercise on this scene", "new-exercise"),
        button("Add this scene to your lesson", "save-step"),
        open_file_button(),
    ]
    content = [
        *_listed("This course", course_lessons()),
        html.H3("Your own"),
        html.Div(own, className="button-row"),
        Widget("OwnLesson", limits=limits),
        *_listed("Guided lessons", tours()),
    ]
    return dialog("lessons", "Lessons and exercises", content)


def _reveal_buttons(scene: Scene) -> list[Any]:
    exercise = scene.exercise
    if exercise is None:
        return []
    buttons = [
        button(f"Reveal {ANSWERS[answer].lower()}", "set", [["revealed", answer], True])
        for answer in unrevealed(scene)
    ]
    if exercise.task in tasks_for(scene) and sketch_of(scene) is None:
        buttons.insert(0, button("Start the sketch", "start-sketch", exercise.task, className="primary"))
    return [html.Div([*buttons, Widget("Solution")], className="reveal")]


def _stepping(place: Place, index: int, count: int) -> list[html.Button]:
    def go(text: str, to: int, **props: Any) -> html.Button:
        return button(text, "open-step", {"id": place.id, "step": max(to, 0)}, **props)

    last = button("Finish", "leave-lesson", className="primary")
    return [
        go("Back", index - 1, disabled=index == 0),
        go("Next", index + 1, className="primary") if index + 1 < count else last,
        go("↺", index, label="Return to this step's scene"),
    ]


def card(scene: Scene) -> list[Any]:
    """A guided lesson has its own words. Those of any other step are its scene's exercise."""
    place = scene.lesson
    lesson = lesson_at(scene, place) if place else None
    if lesson is None and scene.exercise is None:
        return []
    heading: list[Any] = [html.Small("Exercise"), html.H2(Widget("Prose", path=["exercise", "title"]))]
    words: list[Any] = [html.P(Widget("Prose", path=["exercise", "instructions"])), *_reveal_buttons(scene)]
    buttons = [button("✎", "write-exercise", label="Edit the exercise")]
    if place and lesson:
        count = len(lesson.steps)
        index = min(place.step, count - 1)
        heading[0] = html.Small(
            [Widget("Prose", text=lesson.title or "Your lesson"), f" · {index + 1} of {count}"]
        )
        if lesson.source:
            heading.append(html.Small(f"Source: {lesson.source}", className="source", title=lesson.source))
        if isinstance(lesson, Tour) and scene.exercise is None:
            step, buttons = lesson.steps[index], []
            heading[1] = html.H2(step.title)
            words = [
                html.P(Widget("Prose", text=step.notice)),
                html.P([html.B("Try: "), Widget("Prose", text=step.attempt)]),
            ]
        buttons = [*_stepping(place, index, count), *buttons]
    leave = button(
        "✕", "leave-lesson", label=f"Leave the {'lesson' if lesson else 'exercise'} and keep the scene"
    )
    return [
        html.Div(heading),
        html.Div(
            words,
            className="words",
            tabIndex=0,
            role="group",
            **attributes(aria_label="Instructions", aria_live="polite"),
        ),
        html.Div([*buttons, leave], className="button-row"),
    ]


@command
def open_step(scene: Scene, place: Place) -> Reply:
    return showing(scene_at(scene, place))
