"""Typing equations. A mistake leaves the text and the last good picture as they are."""

from contextlib import suppress
from typing import Any

from dash import html

from components.commands import Mistake, Reply, command, showing
from components.diagrams import fits, for_the_sliders
from components.library import entry_of
from components.opening import open_scene, system_for
from components.scene import MAX_TEXT, Comparison, DiagramView, Name, Scene, Subject, Text, Varied
from components.widgets import Widget, button
from dynamics._entry import Entry, Preset, cached_model, model_of
from dynamics._errors import InputError, ModelError
from dynamics._library import MAX_FILE_BYTES
from dynamics._model import Model
from dynamics._text import in_the_plane, name_label, with_values

_EXCERPT = 36  # characters before a mistake that are shown with it
_KEPT_BY_AN_EDIT = ("draft", "tab", "own_lesson", "exercise", "revealed", "sketch")
_STARTER = """x' = y
y' = -x + mu*(1 - x^2)*y

mu = 1 in [-1, 3]   # a number makes a slider
"""


def open_file_button(**props: Any) -> html.Button:
    upload = {"command": "open-file", "most": MAX_FILE_BYTES}
    return button(
        "Open a file…",
        "upload",
        upload,
        title="A scene, a lesson, or a model: text, .toml or XPPAUT's .ode",
        **props,
    )


def layout() -> html.Div:
    text = Widget(
        "TextBox", id="model-text", path=["draft"], label="Equations", action="apply-text", maxLength=MAX_TEXT
    )
    tools = [open_file_button(), button("Syntax", "open-dialog", "help")]
    tools.append(button("Discard", "discard-edit", title="Close, and go back to the scene before this edit"))
    return html.Div(
        [text, Widget("Mistake", place="editor"), html.Div(tools, className="button-row")], id="editor"
    )


@command
def new_model(_: Scene, __: None) -> Reply:
    own = Entry(id="own", title="Your equations", equations=_STARTER)
    return showing(open_scene(Subject(own=own)).model_copy(update={"draft": _STARTER}))


def _as_typed(scene: Scene) -> Model:
    return model_of(entry_of(scene).model_copy(update={"polar": False}), scene.choices)


def _editable(scene: Scene) -> str:
    return with_values(_as_typed(scene).text, scene.parameters).strip("\n") + "\n"


@command
def open_editor(scene: Scene, _: None) -> Reply:
    return Reply(changes={"draft": _editable(scene)})


def mistake_in(text: str, error: InputError) -> Mistake:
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


def _kept(now: dict[str, Any], new: dict[str, Any], *old: dict[str, Any]) -> dict[str, Any]:
    """What the user has set stays, except where the new text says otherwise than the old ones."""
    return {
        name: now[name] if name in now and any(one.get(name) == value for one in old) else value
        for name, value in new.items()
    }


def _kept_diagram(scene: Scene, edited: Scene) -> DiagramView | None:
    """The same diagram of the new equations, over the text's range if that is what was edited."""
    if scene.diagram is None or not fits(scene.diagram, edited):
        return None
    old, new = ({p.name: p.range for p in system_for(one).model.parameters} for one in (scene, edited))
    ranges = _kept({axis.name: axis.range for axis in scene.diagram.vary}, new, old)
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
    # The editor showed the sliders' values, and automatic ranges depend on those.
    shown = open_scene(
        Subject(own=own.model_copy(update={"equations": _editable(scene), "polar": entry.polar})), plain
    )
    view: dict[str, Any] = {
        "window": _kept(scene.view.window, new.view.window, old.view.window, shown.view.window)
    }
    if scene.view.until == old.view.until:
        view["until"] = new.view.until
    starts = [[v.start for v in system_for(one).model.variables] for one in (old, new)]
    restarted = starts[0] != starts[1] or scene.seeds == old.seeds
    edited = new.model_copy(
        update={
            "ranges": _kept(scene.ranges, new.ranges, old.ranges, shown.ranges),
            "seeds": new.seeds + scene.seeds[1:] if restarted else scene.seeds,
            "selected": scene.selected,
            "view": scene.view.model_copy(update=view),
        }
    )
    return edited.model_copy(
        update={"diagram": _kept_diagram(scene, edited), "compare": _kept_comparison(scene, edited)}
    )


def _edited(scene: Scene, text: str, polar: bool | None = None) -> Reply:
    changes = {part: value for part, value in _with_text(scene, text, polar) if part not in _KEPT_BY_AN_EDIT}
    return Reply(changes=changes | {"lesson": scene.lesson if scene.exercise else None})


@command
def apply_text(scene: Scene, _: None) -> Reply:
    text = scene.draft
    if text is None or (scene.own is None and text == _editable(scene)):
        return Reply(changes={}, keep_message=True)
    try:
        return _edited(scene, text)
    except InputError as error:
        return Reply(mistake=mistake_in(text, error), keep_message=True)


def _with_sliders(draft: str, values: dict[str, float]) -> str:
    names = {parameter.name for parameter in cached_model(draft).parameters}
    return with_values(draft, {name: value for name, value in values.items() if name in names})


@command
def write_values(scene: Scene, moved: list[Name]) -> Reply:
    """Keep the open text in step with the sliders. One with a mistake is left, and its values win later."""
    values = {name: value for name, value in scene.parameters.items() if name in moved}
    with suppress(InputError):
        if scene.draft is not None:
            return Reply(changes={"draft": _with_sliders(scene.draft, values)}, keep_message=True)
    return Reply(keep_message=True)


def reopened(scene: Scene) -> tuple[Scene, Mistake | None]:
    """A stored scene whose editor may be open: with the sliders' values in its text, or else the mistake."""
    if scene.draft is None:
        return scene, None
    try:
        draft = _with_sliders(scene.draft, scene.parameters)
    except InputError as error:
        return scene, mistake_in(scene.draft, error)
    is_applied = scene.own is not None and scene.draft == scene.own.equations
    return scene.model_copy(update={"draft": draft}) if is_applied else scene, None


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
    return _edited(scene, _editable(scene), polar)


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
