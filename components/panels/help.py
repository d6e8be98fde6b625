"""Help, one click away."""

from typing import Any

from dash import html

from components.widgets import button, dialog, swatch

_GESTURES = {
    "Start an orbit": "Click or tap the portrait. Shift-click removes the nearest seed, and Ctrl+Z undoes.",
    "Move about": "Drag to pan, and scroll or pinch to zoom. Keys on a plot: arrows, + and −, Enter to seed.",
    "Eigenvectors": "Click a row of the table of equilibria.",
    "For homework": "The menu over the small plot has Jacobians, level curves, potentials and Euler's steps.",
    "Change a value": "Drag a slider, or type 0.5425 or 400/81 in its box. Red triangles mark bifurcations.",
    "Bifurcations": "Drag the cursor to watch the portrait change, or click the diagram to open it.",
    "Keep your work": "The address bar holds the whole scene. Your recent equations are in the model menu.",
    "Test yourself": "Sketch hides an answer until you have drawn it. Under Lessons you can set an exercise.",
    "See it larger": "⤢ in the corner of a plot gives it the main place.",
}
_EXAMPLE = """x' = x(1 - x/K) - y q(x)   # or dx/dt = ...
y' = y (q(x) - d)
q(u) = u/(1 + u)           # a helper function
K = 3 in [0.5, 6]          # a slider, and its range
d = 0.4
x in [0, 6]                # from 0: never negative
y in [0, 4]
x(0) = 1                   # the first seed"""


def _terms(pairs: list[tuple[Any, str]]) -> html.Dl:
    return html.Dl([part for term, words in pairs for part in (html.Dt(term), html.Dd(words))])


def layout() -> html.Dialog:
    def marker(kind: str) -> list[Any]:
        return [html.Span(className=f"marker {kind}"), kind]

    marks = [
        (marker("stable"), "An equilibrium that nearby orbits approach."),
        ([*marker("unstable"), ", ", *marker("saddle")], "Orbits leave it: all of them, or all but a few."),
        (
            [*marker("neutral"), ", ", *marker("undecided")],
            "Orbits circle it, or the terms examined do not say.",
        ),
        ([swatch("--variable-0"), " nullcline"], "Where the variable of that colour stands still."),
        ([swatch("--manifold"), " manifold"], "Orbits that run into a saddle (solid) or out of it (dashed)."),
        (
            [swatch("--cycle"), " limit cycle"],
            "An isolated closed orbit: solid if stable, dashed if unstable.",
        ),
    ]
    content = [
        html.P(
            ["New to phase portraits? ", button("Take a lesson.", "open-dialog", "lessons", className="link")]
        ),
        _terms(list(_GESTURES.items())),
        html.H3("Marks"),
        _terms(marks),
        html.H3("Your own equations"),
        html.Pre(_EXAMPLE, tabIndex=0),
        html.P("Use t for the time, the usual functions, abs, min, max, heav, and if(x > 0, a, b)."),
        html.P("Or paste them from a book, TeX or a script: m x'' + b x' + kx = 0, dN/dt = rN(1 - N/K)."),
    ]
    return dialog("help", "Help", content)
