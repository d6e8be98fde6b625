"""The controls that depend on the model. They are rebuilt only when the scene's outline changes."""

from typing import Any

from dash import Input, Output, callback

from components.panels import bifurcations, compare, exercise, explore, header, lessons, model, side
from components.scene import Scene

_PARTS = {
    "pickers": header.pickers,
    "lesson": lessons.card,
    "exercise-form": exercise.form,
    "model-body": model.body,
    "portrait-tools": explore.tools,
    "side-tools": side.side_tools,
    "diagram-tools": bifurcations.tools,
    "diagram-note": bifurcations.note,
    "compare-tools": compare.tools,
}


@callback([Output(name, "children") for name in _PARTS], Input("outline", "data"), prevent_initial_call=True)
def rebuild(stored: Any) -> list[Any]:
    scene = Scene.model_validate(stored)
    return [build(scene) for build in _PARTS.values()]
