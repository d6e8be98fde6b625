"""Plots in an exercise: with a sketch, with the truth over it once it is checked, or with nothing."""

from collections.abc import Callable

import numpy as np

from components.analysis import Analysis
from components.figures.traces import Figure, Trace, labels, line, markers, variable_colour
from components.hiding import hidden_answers
from components.marking.equilibria import check_equilibria
from components.marking.nullclines import check_nullclines
from components.marking.orbits import check_orbits, seed_places
from components.marking.verdicts import Verdict
from components.scene import MAX_STROKE_POINTS, MAX_STROKES, Scene, Sketch, Task
from components.sketches import axes_for, names_for, sketch_of

_INK = "--sketch"
_CHECKS: dict[Task, Callable[[Analysis, Sketch], Verdict]] = {
    "equilibria": check_equilibria,
    "orbit": check_orbits,
    "nullclines": check_nullclines,
}


def _strokes(found: Analysis, sketch: Sketch) -> list[Trace]:
    traces, names = [], found.system.names
    for number, stroke in enumerate(sketch.strokes, 1):
        columns = np.transpose(stroke.points)
        words, colour = str(number), _INK
        if sketch.task == "equilibria":
            traces.append(
                markers(columns[:, :1], "--sketch-wash", 24, _INK, name="your mark", cliponaxis=False)
            )
            words = f"{number} {stroke.name}"
        else:
            colour = variable_colour(names.index(stroke.name)) if stroke.name in names else _INK
            more = {"name": "your curve", "opacity": 0.45, "meta": {"directed": sketch.task == "orbit"}}
            traces.append(line(columns, colour, 7, "solid", "f8", **more))
        if sketch.task != "orbit":
            at = columns[:, (columns.shape[1] - 1) // 2, None]
            side = "right" if at[0, 0] < np.mean(found.axes.ranges[0]) or found.system.size == 1 else "left"
            label = labels(at, [words], colour)
            # Plotly keeps a label clear of its marker.
            unseen = {"mode": "text+markers", "marker": {"size": 20, "color": "--clear"}}
            traces.append(label | unseen | {"textposition": f"top {side}", "cliponaxis": False})
    return traces


def exercise_layer(found: Analysis) -> list[Trace]:
    """A portrait's sketch, and the seeds of orbits that are hidden."""
    sketch = sketch_of(found.scene)
    traces = _strokes(found, sketch) if sketch and sketch.task in _CHECKS else []
    if "orbits" in hidden_answers(found.scene) and not (sketch and sketch.task == "equilibria"):
        traces.append(markers(seed_places(found).T, "--accent", 11, "--paper", "square", name="seed"))
    return traces


def _truth(verdict: Verdict) -> list[Trace]:
    directed = {"name": "true orbit", "meta": {"directed": True, "slow": True}}
    traces = [line(orbit.T, "--ink", 2.4, "solid", "f8", **directed) for orbit in verdict.true_orbits]
    for part in verdict.missed:
        if len(part) == 1:
            traces.append(markers(part.T, "--clear", 30, "--bad", "square", name="missed", cliponaxis=False))
        else:
            traces.append(line(part.T, "--bad", 14, "solid", "f8", name="missed", opacity=0.18))
    return traces


def _pad(scene: Scene, sketch: Sketch) -> dict[str, object]:
    """What assets/exercises/pad.mjs needs to add to the sketch."""
    return {
        "axes": axes_for(scene, sketch.task),
        "names": list(names_for(scene, sketch.task)),
        "most_strokes": MAX_STROKES,
        "most_points": MAX_STROKE_POINTS,
    }


def with_sketch(found: Analysis, portrait: Figure) -> Figure:
    sketch, meta = sketch_of(found.scene), portrait["layout"]["meta"]
    portrait["data"] += exercise_layer(found)
    if sketch and sketch.checked:
        verdict = _CHECKS[sketch.task](found, sketch)
        portrait["data"] += _truth(verdict)
        meta["verdict"] = verdict.lines
    elif sketch:
        meta["pad"] = _pad(found.scene, sketch)
    return portrait


def with_marked_values(scene: Scene, diagram: Figure) -> Figure:
    """Each is an upright line, on an unseen axis that runs from 0 to 1."""
    sketch = sketch_of(scene)
    if sketch is None:
        return diagram
    diagram["layout"]["yaxis3"] = {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}
    for number, stroke in enumerate(sketch.strokes, 1):
        value = stroke.points[0][0]
        upright = line([[value] * 2, [0, 0.92]], _INK, 7, "solid", "f8", name="your mark", opacity=0.45)
        diagram["data"] += [
            trace | {"yaxis": "y3"} for trace in (upright, labels([[value], [0.945]], [str(number)], _INK))
        ]
    if not sketch.checked:
        diagram["layout"]["meta"]["pad"] = _pad(scene, sketch)
    return diagram


def emptied(scene: Scene, drawn: Figure) -> Figure:
    """Only the axes of a time series or a diagram that is hidden."""
    meta, hidden = drawn["layout"]["meta"], hidden_answers(scene)
    told_by_branches = {"bifurcations"} if sketch_of(scene) else {"bifurcations", "equilibria", "cycles"}
    if meta.get("series") and "orbits" in hidden:
        data, words = [], "The orbits are hidden."
    elif meta.get("role") == "diagram" and hidden & told_by_branches:
        data, words = drawn["data"], "The branches are hidden."
    else:
        return drawn
    layout, place = drawn["layout"], {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.3}
    label = {"text": words, "showarrow": False, "font": {"color": "--muted"}, **place}
    layout = layout | {"annotations": [*layout.get("annotations", []), label]}
    if scene.diagram is None or len(scene.diagram.vary) == 1 or meta.get("series"):
        layout["yaxis"] = layout["yaxis"] | {"showticklabels": False, "showgrid": False, "fixedrange": True}
    return {"data": data, "layout": layout}
