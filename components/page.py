"""The page's frame, and the stores that join the browser's scene to the panels' callbacks."""

from dash import ClientsideFunction, Input, clientside_callback, dcc, html

from components.panels import (
    bifurcations,
    compare,
    exercise,
    explore,
    export,
    header,
    lessons,
    model,
    opening,  # noqa: F401  (importing it registers its commands)
    outline,  # noqa: F401  (importing it registers its callback)
)
from components.panels import help as help_panel
from components.widgets import Widget, button, dialog

INDEX = """<!DOCTYPE html>
<html lang="en">
  <head>
    {%metas%}
    <title>{%title%}</title>
    <link rel="icon" href="{%prefix%}assets/favicon.svg">
    {%css%}
  </head>
  <body>
    <div id="old-browser" role="alert" hidden>This browser is too old for Nullcline, which needs
      Chrome or Edge 110, Firefox 121, Safari 16.4, or a later version.</div>
    {%app_entry%}
    <div id="reconnecting" role="alert" hidden>Reconnecting to the server… Your scene is safe.</div>
    <div id="print-look" hidden></div>
    {%config%}{%scripts%}{%renderer%}
  </body>
</html>
"""

_TABS = ("explore", "bifurcations", "compare")


def layout() -> html.Div:
    stores = ["start", "command", "reply", "outline"]
    stores += [f"{tab}-{part}" for tab in _TABS for part in ("request", "picture")]
    message = [html.Span(id="message-text"), button("✕", "dismiss", label="Dismiss", className="sign")]
    return html.Div(
        [
            header.layout(),
            lessons.layout(),
            html.Main([model.layout(), explore.layout(), bifurcations.layout(), compare.layout()]),
            html.Div(message, id="message", role="alert", hidden=True),
            header.model_menu(),
            lessons.list_dialog(),
            exercise.layout(),
            dialog("share", "Link", [Widget("Share")]),
            export.layout(),
            help_panel.layout(),
            dcc.Markdown(mathjax=True),  # loads MathJax, which the equations wait for
            *(dcc.Store(id=name) for name in stores),
        ],
        className="page",
    )


def _in_browser(function: str, store: str, at_start: bool = False) -> None:
    script = ClientsideFunction("nullcline", function)
    clientside_callback(script, Input(store, "data"), prevent_initial_call=not at_start)


_in_browser("start", "start", at_start=True)
_in_browser("obey", "reply")
for _tab in _TABS:
    _in_browser("show", f"{_tab}-picture")
