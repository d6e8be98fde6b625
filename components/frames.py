"""The answer to one move of a slider: only the traces that move, for the tab that is open."""

from typing import Any

from components.analysis import DRAG, analyse
from components.figures.portrait import portrait_traces
from components.figures.traces import Trace
from components.hiding import concealed, hidden_answers
from components.marking.drawing import exercise_layer
from components.panels.compare import compared_traces
from components.panels.side import side_frame
from components.pictures import lit_conditions
from components.scene import Scene


def _traces(scene: Scene) -> dict[str, list[Trace]]:
    if scene.tab == "compare":
        unseen = scene.compare.show == "series" and "orbits" in hidden_answers(scene)
        return {} if unseen else compared_traces(scene)
    found = analyse(scene, DRAG)
    if scene.tab == "bifurcations":
        return {"small-portrait": portrait_traces(found, small=scene.view.main != "small-portrait")}
    return {"portrait": portrait_traces(found) + exercise_layer(found), **side_frame(found)}


def frame(scene: Scene) -> dict[str, Any]:
    figures = {name: {"data": data} for name, data in _traces(concealed(scene)).items()}
    return {"figures": figures, "conditions": lit_conditions(scene)}
