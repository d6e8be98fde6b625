"""The answer to one move of a slider: only the traces that move, for the tab that is open."""

from typing import Any

from components.analysis import DRAG, analyse
from components.figures.portrait import portrait_traces
from components.figures.quantity import quantity_traces
from components.figures.series import series_traces
from components.figures.theory import chart_traces
from components.figures.traces import Trace
from components.panels.compare import compared_traces
from components.pictures import lit_conditions
from components.scene import Scene


def _traces(scene: Scene) -> dict[str, list[Trace]]:
    if scene.tab == "compare":
        return compared_traces(scene)
    found = analyse(scene, DRAG)
    if scene.tab == "bifurcations":
        return {"small-portrait": portrait_traces(found, small=True)}
    side = {"side-plot": series_traces(found)} if scene.view.side == "series" else {}
    if scene.view.side == "theory" and found.entry.theory.charts:
        side = {"side-plot": chart_traces(found)}
    if scene.view.side == "quantity" and found.system.model.quantities:
        side = {"side-plot": quantity_traces(found)}
    return {"portrait": portrait_traces(found), **side}


def frame(scene: Scene) -> dict[str, Any]:
    figures = {name: {"data": data} for name, data in _traces(scene).items()}
    return {"figures": figures, "conditions": lit_conditions(scene)}
