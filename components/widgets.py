"""Controls that are bound to a path in the scene, and buttons. assets/controls.js draws them."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

Path = Sequence[str | int]
Options = Iterable[tuple[str | float, str]]


class Widget(Component):
    """A component that a script in assets/ defines."""

    _namespace = "nullcline_components"
    _children_props: list[str] = []  # noqa: RUF012
    _base_nodes = ["children"]  # noqa: RUF012

    def __init__(self, kind: str, children: Any = None, **props: Any) -> None:
        self._type = kind
        self._prop_names = ["children", *props]
        self._valid_wildcard_attributes: list[str] = []
        super().__init__(children=children, **props)


def attributes(**named: Any) -> dict[str, Any]:
    """`aria_label=...` as the `aria-label` that HTML wants."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def button(content: Any, action: str, argument: Any = None, *, label: str = "", **props: Any) -> html.Button:
    """`action` is one of the scripts' or else a command. A `label` names a button that shows only a sign."""
    named = attributes(title=label, aria_label=label) if label else {}
    data = attributes(data_action=action, data_argument=json.dumps(argument))
    return html.Button(content, type="button", **data, **named, **props)


def number_box(path: Path, label: str, *, placeholder: str | None = None, **limits: Any) -> Widget:
    """Limits are `low` and `high`, or the paths `above` and `below`. With a placeholder it may be empty."""
    return Widget("NumberBox", path=path, label=label, limits=limits, placeholder=placeholder)


def range_boxes(path: Path, label: str) -> list[Any]:
    low, high = [*path, 0], [*path, 1]
    return [number_box(low, f"{label}, from", below=high), "to", number_box(high, f"{label}, to", above=low)]


def select(path: Path | None, label: str, options: Options, **props: Any) -> Widget:
    return Widget("Select", path=path, label=label, groups=[("", list(options))], **props)


def switch(path: Path, content: Any, label: str | None = None) -> Widget:
    return Widget("Toggle", content, path=path, label=label, className="chip")


def segments(path: Path, label: str, options: Iterable[tuple[Any, str]]) -> html.Div:
    """Radio buttons in a row."""
    buttons = [Widget("Toggle", text, path=path, value=value) for value, text in options]
    return html.Div(buttons, className="segments", role="radiogroup", **attributes(aria_label=label))


def swatch(colour: str, dash: str = "") -> html.Span:
    """A short line for a legend."""
    return html.Span(className=f"swatch {dash}", style={"color": f"var({colour})"})


def labelled(text: Any, *controls: Any) -> html.Span:
    return html.Span([text, *controls], className="labelled")


def maths(lines: Sequence[str], spoken: str) -> html.Div:
    """TeX that was made from a syntax tree, never from typed text."""
    source = "\n\n".join(f"$\\displaystyle {line}$" for line in lines)
    markdown = Widget("Fresh", dcc.Markdown(source, mathjax=True), source=source)
    return html.Div(markdown, className="maths", role="img", tabIndex=0, **attributes(aria_label=spoken))


def plot(name: str, label: str, keyboard: bool = False) -> html.Div:
    """The place that assets/plots.js draws a figure of this name in."""
    keys = " Arrow keys pan, plus and minus zoom, and Enter acts on the centre." if keyboard else ""
    more = attributes(aria_label=label + keys, tabIndex=0 if keyboard else None)
    return html.Div(id=name, className="plot", role="application" if keyboard else "figure", **more)


def zoom_buttons(*resets: Component) -> html.Div:
    """They float over the corner of the plot."""
    steps = [button("+", "zoom", 0.7, label="Zoom in"), button("−", "zoom", 1 / 0.7, label="Zoom out")]
    return html.Div([*steps, *resets], className="button-row zoom")


def dialog(name: str, title: str, content: Any) -> html.Dialog:
    head = html.Div([html.H2(title), button("✕", "close-dialog", label="Close")], className="heading")
    return html.Dialog(html.Div([head, *content]), id=name, **attributes(aria_label=title))
