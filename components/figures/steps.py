"""Fixed steps of Euler's, Heun's or the classical Runge-Kutta method, over the selected seed's true orbit."""

import math

import numpy as np

from components import wording
from components.analysis import Analysis
from components.figures.layers import placed, within_reach
from components.figures.series import series_figure, series_traces
from components.figures.traces import Figure, Trace, line, markers
from components.scene import TIME
from dynamics._arrays import Floats
from dynamics._flow import Method, fixed_steps
from dynamics._framing import rounded

METHOD_NAMES = {Method.EULER: "Euler", Method.HEUN: "Heun", Method.RK4: "RK4"}
MOST_STEPS = 5000
_USUAL_STEPS, _MOST_MARKED = 40, 400


def step_size(found: Analysis) -> float:
    return found.scene.view.steps.size or rounded(found.scene.view.until / _USUAL_STEPS, 1)


def step_times(found: Analysis) -> Floats:
    """To the end of the time span, which the last step is shortened to meet, or else for `MOST_STEPS`."""
    view, size = found.scene.view, step_size(found)
    begin = min(found.scene.seeds[found.selected].get(TIME, 0.0), view.until)
    count = math.ceil(min((view.until - begin) / size * (1 - 1e-12), MOST_STEPS))
    times = np.minimum(begin + size * np.arange(count + 1), view.until)
    return -times if view.direction == "backward" and found.system.size > 1 else times


def _stepped(found: Analysis) -> tuple[Floats, Floats]:
    times = step_times(found)
    states = fixed_steps(found.problem, found.scene.view.steps.method, found.starts[found.selected], times)
    return times, np.where(np.isfinite(states), states, np.nan)


def _traces(found: Analysis, columns: list[Floats]) -> list[Trace]:
    name = f"{METHOD_NAMES[found.scene.view.steps.method]}, step {wording.number(step_size(found))}"
    marks = [markers(columns, "--good", 6, "--paper", showlegend=False)] * (len(columns[0]) <= _MOST_MARKED)
    return [line(columns, "--good", 1.6, dtype="f8", name=name), *marks]


def step_layer(found: Analysis) -> list[Trace]:
    if not found.orbits:
        return []
    times, states = _stepped(found)
    columns = [*map(within_reach, placed(found.axes, states), found.axes.ranges)]
    return _traces(found, [times, *columns] if found.system.size == 1 else columns)


def step_figure(found: Analysis) -> Figure:
    """The variable on the portrait's first axis."""
    index, data = found.axes.indices[0], []
    if found.orbits:
        times, states = _stepped(found)
        values = within_reach(states[:, index], found.problem.ranges[found.system.names[index]])
        if found.scene.view.series_log:
            values = np.log10(np.where(values > 0, values, np.nan))
        data = [series_traces(found)[index], *_traces(found, [times, values])]
    return series_figure([found], data, "Numerical steps")
