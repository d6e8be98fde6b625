"""The bar at the top: the pickers of the model and its scenes, the tabs, and the ways in and out."""

from collections.abc import Iterable
from typing import Any

from dash import html

from components.commands import Picked, Reply, command, showing
from components.hiding import hidden_answers
from components.library import course_models, entry_of
from components.opening import open_scene, preset_of
from components.panels.bifurcations import plan_picker
from components.panels.editor import open_file_button
from components.scene import Scene, Subject
from components.widgets import Widget, attributes, button, dialog, segments, select
from dynamics._entry import Entry
from dynamics._library import catalogue

_SECTIONS = {
    "F": "Classics",
    "A": "Generalist and specialist predators",
    "B": "The size of a predator-prey cycle",
    "C": "Chemostats and the response function",
    "D": "A predator on two trophic levels",
    "E": "Omnivory",
}
_ALSO_CLASSICS = ("logistic", "lotka-volterra", "rosenzweig-macarthur")
_KEPT_BY_A_PRESET = ("tab", "lesson", "exercise", "revealed")


def layout() -> html.Header:
    tabs = [("explore", "Explore"), ("bifurcations", "Bifurcations"), ("compare", "Compare")]
    tools = [
        button("Lessons", "open-dialog", "lessons", title="Take a lesson, or write an exercise"),
        button("Link", "share", title="A link to this scene, or a snippet that embeds it"),
        button("Export", "open-dialog", "export", title="Pictures, tables and files"),
        button("◐", "toggle-theme", label="Light or dark"),
        button("Aa", "toggle-type", label="Aa: large type for a projector", id="toggle-type"),
        button("?", "open-dialog", "help", label="Help"),
    ]
    return html.Header(
        [
            html.H1("Nullcline"),
            html.Div(id="pickers"),
            segments(["tab"], "Tab", tabs),
            html.Div(tools, className="button-row", id="page-tools"),
            Widget("CompactTools"),
        ]
    )


def model_menu() -> html.Dialog:
    def listed(entries: Iterable[Entry]) -> list[dict[str, str]]:
        return [{"id": e.id, "title": e.title, "summary": e.summary, "source": e.source} for e in entries]

    entries = sorted(catalogue().values(), key=lambda entry: entry.id not in _ALSO_CLASSICS)
    groups = [("This course", listed(course_models().values()))] + [
        (title, listed(e for e in entries if ("F" if e.id in _ALSO_CLASSICS else e.section) == section))
        for section, title in _SECTIONS.items()
    ]
    own = html.Div([button("Type new equations", "new-model"), open_file_button()], className="button-row")
    return dialog("models", "Models", [Widget("ModelMenu", own, groups=groups)])


def pickers(scene: Scene) -> list[Any]:
    entry = entry_of(scene)
    named = attributes(aria_label=f"Model: {entry.title}", aria_haspopup="dialog")
    models = button(entry.title, "open-models", id="open-models", **named)
    if hidden_answers(scene):  # the titles of scenes and diagrams tell what happens in them
        return [models]
    if scene.tab == "bifurcations":
        return [models, *plan_picker(scene)]
    if len(entry.scenes) < 2:
        return [models]
    scenes = [("", "Scenes"), *((preset.id, preset.title) for preset in entry.scenes)]
    return [models, select(None, "Scene", scenes, value=scene.preset, action="open-preset")]


@command
def open_model(scene: Scene, picked: Picked) -> Reply:
    return showing(open_scene(Subject(model=picked.value)).model_copy(update={"tab": scene.tab}))


@command
def open_preset(scene: Scene, picked: Picked) -> Reply:
    opened = open_scene(Subject(model=scene.model, own=scene.own), preset_of(entry_of(scene), picked.value))
    return showing(opened.model_copy(update={part: getattr(scene, part) for part in _KEPT_BY_A_PRESET}))
