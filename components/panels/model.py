"""The panel on the left: equations, choices, sliders, and what theory says of their values."""

from typing import Any

from dash import html

from components import wording
from components.commands import Picked, Reply, command
from components.hiding import hidden_answers
from components.library import entry_of
from components.opening import made_whole, preset_of, problem_for, system_for
from components.panels import editor
from components.precomputed import shipped_ticks
from components.scene import Scene
from components.widgets import Widget, attributes, button, labelled, maths, number_box, range_boxes, select
from dynamics._entry import Entry, Preset, model_of, split_settings
from dynamics._model import Parameter
from dynamics._text import name_label
from dynamics._theory import conditions

_ROOM_IN_LINES = 16


def layout() -> html.Section:
    heading = [
        html.H2("Equations"),
        button("Type new equations", "new-model", id="new-model"),
        button("Edit", "open-editor", id="open-editor"),
        button("Done", "close-editor", id="close-editor", className="primary"),
    ]
    return html.Section(
        [html.Div(heading, className="heading"), editor.layout(), html.Div(id="model-body")],
        id="model",
        className="panel scrolling",
        **attributes(aria_label="Model"),
    )


def _slider(parameter: Parameter, home: float, ticks: dict[str, Any] | None, has_ends: bool) -> html.Div:
    name, path = name_label(parameter.name), ["parameters", parameter.name]
    label = ", ".join(filter(None, [name, parameter.meaning]))
    ends = ["ranges", parameter.name]
    known = ticks and ticks | {
        "known": [known for known in ticks["known"] if known["name"] == parameter.name]
    }
    return html.Div(
        [
            html.Span([html.B(name), html.Small(parameter.meaning)], className="name", title=label),
            Widget("Slider", path=path, label=label, ends=ends, declared=parameter.range, ticks=known),
            number_box(path, f"Exact value of {name}"),
            button("↺", "set", [path, home], label=f"Reset {name} to {home:.6g}", className="sign"),
            html.Span(range_boxes(ends, f"Slider of {name}") if has_ends else [], className="ends"),
        ],
        className="parameter",
        **attributes(data_parameter=parameter.name),
    )


def _value(parameter: Parameter) -> html.Span:
    value = Widget("Value", path=["parameters", parameter.name])
    return html.Span(
        [html.B(name_label(parameter.name)), " = ", value], className="name", title=parameter.meaning
    )


def _choices(entry: Entry, scene: Scene) -> list[html.Div]:
    return [
        html.Div(
            labelled(
                html.Span(choice.meaning or name, className="name"),
                select(
                    ["choices", name],
                    choice.meaning or name,
                    [(option, option) for option in choice.options],
                    action="choose",
                    argument={"name": name},
                ),
            ),
            className="choice",
        )
        for name, choice in entry.choices.items()
    ]


def _conditions(entry: Entry, scene: Scene) -> list[Any]:
    items = [
        Widget(
            "Condition",
            html.Details([html.Summary(verdict.label), maths([verdict.tex], "The condition as a formula")])
            if verdict.tex
            else verdict.label,
            index=i,
            warning=verdict.warning,
        )
        for i, verdict in enumerate(conditions(entry, problem_for(scene)))
    ]
    # In a long list only those that hold are shown at first, so that the panel need not scroll.
    fits = len(items) + 2 * len(scene.parameters) <= _ROOM_IN_LINES
    heading = html.Div(
        [html.H2("What theory says"), Widget("Reveal", "all cases", open=fits)], className="heading"
    )
    return [html.Div([heading, html.Ul(items)], className="conditions")] if items else []


def _about(entry: Entry) -> list[Any]:
    parts = []
    if entry.summary or entry.source:
        source = [html.P(f"Source: {entry.source}", className="quiet")] if entry.source else []
        parts.append(html.Details([html.Summary("About this model"), html.P(entry.summary), *source]))
    if entry.ignored:
        title = html.Summary("Ignored in the file, with no effect on the mathematics")
        parts.append(html.Details([title, html.Ul([html.Li(line) for line in entry.ignored[:100]])]))
    return parts


def _note(entry: Entry, preset: Preset) -> Widget:
    choices, values = split_settings(entry, preset.set)
    choices = entry.default_choices | choices
    defaults = {parameter.name: parameter.value for parameter in model_of(entry, choices).parameters}
    settings: dict[str, float | str] = {**choices, **defaults, **values}
    worded = [(name, value, wording.settings({name: value})) for name, value in settings.items()]
    return Widget("Note", preset.note, preset=preset.id, values=worded)


def body(scene: Scene) -> list[Any]:
    entry, model = entry_of(scene), system_for(scene).model
    known = any(preset.id == scene.preset for preset in entry.scenes)
    preset = preset_of(entry, scene.preset) if known else Preset(id="plain", title="")
    home = split_settings(entry, preset.set)[1]
    hidden, fixed = hidden_answers(scene), scene.exercise.fixed if scene.exercise else {}
    ticks = None if "bifurcations" in hidden else shipped_ticks(scene)
    sliders = [
        _slider(p, home.get(p.name, p.value), ticks, p.name in scene.ranges)
        for p in model.parameters
        if not fixed.get(p.name)
    ]
    values = [_value(p) for p in model.parameters if fixed.get(p.name)]
    note = [_note(entry, preset)] if preset.note and not (scene.lesson or scene.exercise or hidden) else []
    key = html.Small(
        [html.I(className="tick-sign"), "marks bifurcations. Click one to go there."], className="tick-key"
    )
    return [
        maths(model.typeset, f"The equations of {entry.title}. The Edit button shows them as text."),
        html.P(model.reading, className="reading quiet", hidden=not model.reading),
        html.Div(editor.polar_button(scene)),
        html.Div(
            [*_choices(entry, scene), *sliders, html.Div(values, className="toolbar"), key],
            className="parameters",
        ),
        *(note if scene.tab == "explore" else []),
        *(_conditions(entry, scene) if scene.tab != "compare" and not hidden else []),
        *_about(entry),
    ]


@command
def choose(scene: Scene, picked: Picked) -> Reply:
    """Another option may bring other parameters, and even other variables."""
    chosen = made_whole(scene.model_copy(update={"choices": {**scene.choices, picked.name: picked.value}}))
    changes = {part: getattr(chosen, part) for part in ("choices", "parameters", "ranges", "seeds", "view")}
    if system_for(chosen).names != system_for(scene).names:
        changes["diagram"] = None
    return Reply(changes=changes | {"draft": None})
