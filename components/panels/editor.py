"""Typing equations and opening files. A mistake leaves the text and the last good picture as they are."""

import re
from base64 import b64encode
from typing import Any

from dash import html

from components.commands import Mistake, Offer, Reply, Upload, command, showing
from components.diagrams import fits, for_the_sliders
from components.library import entry_of
from components.links import read_scene
from components.opening import made_whole, open_scene, system_for
from components.scene import MAX_TEXT, Comparison, DiagramView, Scene, Subject, Text, Varied
from components.widgets import Widget, button
from dynamics._entry import Entry, Preset, cached_model, model_of
from dynamics._errors import InputError, ModelError
from dynamics._library import MAX_FILE_BYTES, model_text, read_entry
from dynamics._model import Model
from dynamics._text import in_the_plane, name_label, with_values

_EXCERPT = 36  # characters before a mistake that are shown with it
_SUGGESTION = re.compile(r'"([^"]+)"[^"]*Did you mean (\S+)\?')
_STARTER = """x' = y
y' = -x + mu*(1 - x^2)*y

mu = 1 in [-1, 3]   # a number makes a slider
"""


def open_file_button(**props: Any) -> html.Button:
    upload = {"command": "open-file", "most": MAX_FILE_BYTES}
    return button(
        "Open a file…", "upload", upload, title="A scene, or a model: text, .toml or XPPAUT's .ode", **props
    )


def layout() -> html.Div:
    text = Widget(
        "TextBox", id="model-text", path=["draft"], label="Equations", action="apply-text", maxLength=MAX_TEXT
    )
    tools = [open_file_button(), button("Syntax", "open-dialog", "help")]
    tools.append(
        button("Discard", "set", [["draft"], None], title="Close, and keep the last text that worked")
    )
    return html.Div(
        [text, Widget("Mistake", place="editor"), html.Div(tools, className="button-row")], id="editor"
    )


def start_own_model() -> Scene:
    own = Entry(id="own", title="Your equations", equations=_STARTER)
    return open_scene(Subject(own=own)).model_copy(update={"draft": _STARTER})


def _as_typed(scene: Scene) -> Model:
    return model_of(entry_of(scene).model_copy(update={"polar": False}), scene.choices)


def _editable(scene: Scene) -> str:
    return with_values(_as_typed(scene).text, scene.parameters).strip("\n") + "\n"


@command
def open_editor(scene: Scene, _: None) -> Reply:
    return Reply(changes={"draft": _editable(scene)})


def _mistake(text: str, error: InputError) -> Mistake:
    if not isinstance(error, ModelError):
        return Mistake(text=str(error))
    line = "".join(text.split("\n")[error.line - 1 : error.line]).expandtabs(1)
    skipped = max(error.column - 1 - _EXCERPT, 0)
    excerpt = f"{line[skipped : skipped + 2 * _EXCERPT]}\n{' ' * (error.column - 1 - skipped)}^"
    return Mistake(
        text=str(error),
        excerpt=excerpt,
        cures=tuple(cure.label for cure in error.cures),
        line=error.line,
        column=error.column,
    )


def _kept(now: dict[str, Any], old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """What the user has set stays, except where the new text says otherwise than the old."""
    return {
        name: now[name] if name in now and old.get(name) == value else value for name, value in new.items()
    }


def _kept_diagram(scene: Scene, edited: Scene) -> DiagramView | None:
    """The same diagram of the new equations, over the text's range if that is what was edited."""
    if scene.diagram is None or not fits(scene.diagram, edited):
        return None
    old, new = ({p.name: p.range for p in system_for(one).model.parameters} for one in (scene, edited))
    ranges = _kept({axis.name: axis.range for axis in scene.diagram.vary}, old, new)
    vary = [Varied(name=axis.name, range=ranges[axis.name]) for axis in scene.diagram.vary]
    return for_the_sliders(edited, scene.diagram, vary=vary)


def _kept_comparison(scene: Scene, edited: Scene) -> Comparison:
    variants = scene.compare.variants
    usable = all(not one.choices and one.parameters.keys() <= edited.parameters.keys() for one in variants)
    return scene.compare.model_copy(update={"variants": variants if usable else [], "feeding": None})


def _with_text(scene: Scene, text: str, polar: bool | None = None) -> Scene:
    """Equations in r and θ are drawn in the plane, until the user says otherwise."""
    entry, plain = entry_of(scene), Preset(id="plain", title="")
    if polar is None:
        polar = entry.polar or not in_the_plane(_as_typed(scene))
    own = Entry(
        id="own",
        title="Your equations",
        equations=text,
        polar=polar and bool(in_the_plane(cached_model(text))),
    )
    same_variables = system_for(Subject(own=own)).names == system_for(scene).names
    if same_variables:
        own = own.model_copy(update={"title": entry.title if scene.own else f"{entry.title}, edited"})
    new = open_scene(Subject(own=own), plain)
    if not same_variables:
        return new
    old = open_scene(Subject(model=scene.model, own=scene.own, choices=scene.choices), plain)
    view: dict[str, Any] = {"window": _kept(scene.view.window, old.view.window, new.view.window)}
    if scene.view.until == old.view.until:
        view["until"] = new.view.until
    starts = [[v.start for v in system_for(one).model.variables] for one in (old, new)]
    restarted = starts[0] != starts[1] or scene.seeds == old.seeds
    # A parameter that is in both texts was written into the first at its slider's value.
    written = old.parameters if scene.own else scene.parameters
    edited = new.model_copy(
        update={
            "parameters": _kept(scene.parameters, written, new.parameters),
            "ranges": _kept(scene.ranges, old.ranges, new.ranges),
            "seeds": new.seeds + scene.seeds[1:] if restarted else scene.seeds,
            "selected": scene.selected,
            "view": scene.view.model_copy(update=view),
        }
    )
    return edited.model_copy(
        update={"diagram": _kept_diagram(scene, edited), "compare": _kept_comparison(scene, edited)}
    )


@command
def apply_text(scene: Scene, _: None) -> Reply:
    text = scene.draft
    if text is None or (scene.own is None and text == _editable(scene)):
        return Reply(changes={}, keep_message=True)
    try:
        changes = dict(_with_text(scene, text))
    except InputError as error:
        return Reply(mistake=_mistake(text, error), keep_message=True)
    return Reply(changes={part: value for part, value in changes.items() if part not in ("draft", "tab")})


def polar_button(scene: Scene) -> list[Any]:
    model, polar = _as_typed(scene), entry_of(scene).polar
    if not in_the_plane(model):
        return []
    axes = " and ".join(name_label(variable.name) for variable in model.variables)
    return [
        button(
            f"Use {axes} as the axes" if polar else "Draw it in the plane",
            "set-polar",
            not polar,
            className="link",
        )
    ]


@command
def set_polar(scene: Scene, polar: bool) -> Reply:
    changes = dict(_with_text(scene, _editable(scene), polar))
    return Reply(changes={part: value for part, value in changes.items() if part not in ("draft", "tab")})


@command
def apply_cure(scene: Scene, label: Text) -> Reply:
    """The cure is looked for afresh, so that one offered for an earlier text does no harm."""
    draft = scene.draft or ""
    try:
        cached_model(draft)
    except ModelError as error:
        draft = next((cure.applied_to(draft) for cure in error.cures if cure.label == label), draft)
    reply = apply_text(scene.model_copy(update={"draft": draft}), None)
    return reply.model_copy(update={"changes": (reply.changes or {}) | {"draft": draft}})


@command
def close_editor(scene: Scene, _: None) -> Reply:
    """A text with a mistake stays open, so that closing never throws typing away unseen."""
    reply = apply_text(scene, None)
    if reply.mistake:
        return Reply(mistake=reply.mistake, message="The text has a mistake. Mend it, or choose Discard.")
    return Reply(changes=(reply.changes or {}) | {"draft": None})


@command
def open_file(scene: Scene, file: Upload) -> Reply:
    try:
        if file.name.lower().endswith(".json"):
            return showing(made_whole(read_scene(file.data)))
        return showing(open_scene(Subject(own=read_entry(file.name, file.data))))
    except InputError as error:
        is_text = not file.name.lower().endswith((".json", ".toml", ".ode"))
        if is_text and isinstance(error, ModelError) and error.cures and scene.draft is None:
            draft = model_text(file.data)  # the editor has buttons for the cures
            return Reply(changes={"draft": draft}, mistake=_mistake(draft, error))
        return Reply(message=f"{file.name[:80]}: {error}", offer=_respelling(file, str(error)))


def _respelling(file: Upload, message: str) -> Offer | None:
    """A button that opens the file again with the name that the message suggests."""
    if not (match := _SUGGESTION.search(message)):
        return None
    written, meant = match.groups()
    data = re.sub(rb"\b%b\b" % re.escape(written.encode()), lambda _: meant.encode(), file.data)
    argument = {"name": file.name, "data": b64encode(data).decode()}
    return (
        Offer(label=f"Open it with {meant}", action="open-file", argument=argument)
        if data != file.data
        else None
    )
