"""The server's whole answer to a slider's move, against the obvious Dash app for the same picture."""

import itertools
from typing import Any

import numpy as np
import plotly.graph_objects as go
from dash import Dash, Input, Output, dcc, html
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

from benchmarks.timing import Figures, eight_orbits, seconds

_SCENE = eight_orbits()


def _plain_figures(capacity: float) -> tuple[go.Figure, go.Figure]:
    def rates(_: float, state: Any) -> list[Any]:
        prey, predator = state
        eaten = predator * prey / (1 + prey)
        return [prey * (1 - prey / capacity) - eaten, eaten - 0.5 * predator]

    portrait, series = go.Figure(), go.Figure()
    across, up = np.linspace(0, 4.5, 180), np.linspace(0, 3.5, 180)
    for rate in rates(0, np.meshgrid(across, up)):
        portrait.add_contour(x=across, y=up, z=rate, contours={"start": 0, "end": 0, "coloring": "none"})
    x, y = (grid.ravel() for grid in np.meshgrid(across[4::9], up[4::9]))
    u, v = rates(0, (x, y))
    length, gaps = 8 * np.hypot(u, v), np.full(len(x), np.nan)
    portrait.add_scatter(x=np.c_[x, x + u / length, gaps].ravel(), y=np.c_[y, y + v / length, gaps].ravel())
    times = np.linspace(0, _SCENE.view.until, 1000)
    for seed in _SCENE.seeds:
        orbit = solve_ivp(rates, times[[0, -1]], list(seed.values()), t_eval=times, rtol=1e-6, atol=1e-9)
        portrait.add_scatter(x=orbit.y[0], y=orbit.y[1])
    guesses = itertools.product((0, 1.5, 4), (0, 1.5))
    roots = np.unique([fsolve(lambda state: rates(0, state), guess).round(6) for guess in guesses], axis=0)
    portrait.add_scatter(x=roots[:, 0], y=roots[:, 1], mode="markers")
    for values in orbit.y:
        series.add_scatter(x=times, y=values)
    return portrait, series


def measure() -> Figures:
    from app import server

    plain = Dash(__name__)
    plain.layout = html.Div([dcc.Slider(0.2, 8, id="K"), dcc.Graph(id="a"), dcc.Graph(id="b")])
    plain.callback(Output("a", "figure"), Output("b", "figure"), Input("K", "value"))(_plain_figures)
    values, sizes = iter(np.random.default_rng(0).uniform(2, 4.4, 700)), {"ours": [], "plain": []}  # type: ignore[var-annotated]
    clients = {"ours": server.test_client(), "plain": plain.server.test_client()}
    scene = _SCENE.model_dump(mode="json")
    # The plain app draws no manifolds and no overlays, so the like-for-like frame has none either.
    alike = scene | {
        "view": scene["view"] | {"layers": scene["view"]["layers"] | {"manifolds": False, "theory": False}}
    }

    def post(side: str, route: str, body: Any) -> None:
        response = clients[side].post(route, json=body)
        assert response.status_code == 200, response.text
        sizes[side].append(len(response.data))

    def ours(scene: dict[str, Any]) -> None:
        post("ours", "/_frame", scene | {"parameters": scene["parameters"] | {"K": next(values)}})

    def theirs() -> None:
        outputs = [{"id": name, "property": "figure"} for name in "ab"]
        inputs = [{"id": "K", "property": "value", "value": next(values)}]
        post(
            "plain",
            "/_dash-update-component",
            {"output": "..a.figure...b.figure..", "outputs": outputs, "inputs": inputs},
        )

    ours_s, plain_s = seconds(lambda: ours(alike), 301), seconds(theirs, 21)
    return {
        "frame_vs_plain": plain_s / ours_s,
        "frame_ms": 1e3 * ours_s,
        "frame_kb": max(sizes["ours"]) / 1e3,
        "frame_with_every_layer_ms": 1e3 * seconds(lambda: ours(scene), 301),
        "plain_frame_ms": 1e3 * plain_s,
        "plain_frame_kb": max(sizes["plain"]) / 1e3,
    }
