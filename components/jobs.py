"""Long work, a slice for each request. The browser keeps the cursor between slices: see assets/jobs.js.

That gives progress, cancelling and fairness with no queue and no state on the server. A slice's answer has
`cursor` (None at the end) and `progress`, and any of `views`, `notes`, `ticks`, `stable`, `cells`, `dots`,
`warnings`, and `csv` under its `header`.
"""

import time
from collections.abc import Callable, Iterator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from components import wording
from components.analysis import Analysis, cycles_of
from components.explanations import ENDINGS, code_of, point_sentence, point_title
from components.figures.diagram import diagram_views, no_period_label, view_names
from components.figures.traces import encoded
from components.opening import problem_for, system_for
from components.precomputed import precomputed, ticks
from components.scene import MAX_SEEDS, DiagramView, Name, Number, Section, Setting, Subject, Varied, Window
from dynamics._diagrams import Branch, Diagram, DiagramSlice, advance_diagram
from dynamics._equilibria import find_equilibria
from dynamics._errors import InputError, unknown_name
from dynamics._fates import ELSEWHERE, OUTSIDE, UNBOUNDED, UNSETTLED, basin_rows
from dynamics._framing import on_level, rounded
from dynamics._model import MAX_VARIABLES, Range
from dynamics._precomputed import SWEPT_VALUES, Dots, Regions, dots, regions
from dynamics._problem import Problem
from dynamics._stability import Stability
from dynamics._tables import branch_table, csv_text

_SLICE_SECONDS = 0.06
_MAP_SHAPE = (60, 80)
_BASIN_SHAPE = (90, 100)
_VALUES_AT_ONCE = 4
_OTHER_BASINS = {
    ELSEWHERE: "an attractor that is not listed, or chaos",
    UNBOUNDED: "grows without bound",
    UNSETTLED: "not settled",
    OUTSIDE: "",
}

Slice = dict[str, Any]


class Job(Subject):
    """`vary` has a diagram's parameters. For basins it has the plane's variables; then `log` marks
    logarithmic axes, and `states` holds the slice and the seeds.
    """

    kind: Literal["branches", "orbits", "regions", "basins"]
    window: Window
    vary: Annotated[list[Varied], Field(min_length=1, max_length=2)]
    variable: Name = ""
    section: Section = Section()
    log: tuple[bool, bool] = (False, False)
    states: Annotated[
        list[Annotated[list[Number], Field(max_length=MAX_VARIABLES)]], Field(max_length=MAX_SEEDS + 1)
    ] = []
    cursor: dict[str, Any] | Annotated[int, Field(ge=0)] | None = None

    @property
    def ranges(self) -> dict[str, Range]:
        return {varied.name: varied.range for varied in self.vary}


def _request(job: Job) -> dict[str, Any]:
    return {"request": job.model_dump(mode="json", exclude_defaults=True)}


def diagram_jobs(subject: Subject, held: Setting, diagram: DiagramView) -> list[dict[str, Any]]:
    """The jobs that fill a diagram. They omit the varied parameters, so moving those restarts nothing.

    A job that lies `under` another waits for it, and is left out if those branches leave nothing to explain.
    """
    varied = [axis.name for axis in diagram.vary]
    parameters = {name: value for name, value in held.parameters.items() if name not in varied}
    common: dict[str, Any] = {
        "model": subject.model,
        "own": subject.own,
        "choices": held.choices,
        "parameters": parameters,
    }
    job = Job(kind="branches", window=diagram.window, vary=diagram.vary, **common)
    branches = _request(job) | {"view": view_names(diagram)}
    if len(varied) == 2:
        return [_request(job.model_copy(update={"kind": "regions"})), branches]
    vary = [Varied(name=varied[0], range=diagram.zoom[0])] if diagram.zoom else diagram.vary
    sweep = job.model_copy(update={"kind": "orbits", "vary": vary, "variable": diagram.variable})
    if diagram.show == "orbits":
        section = Section() if diagram.section.level is None else diagram.section
        return [_request(sweep.model_copy(update={"section": section}))]
    if diagram.show == "period" or system_for(job).size < 3:
        return [branches]
    return [_request(sweep) | {"under": _request(job)}, branches]


def basin_job(found: Analysis) -> dict[str, Any]:
    scene, names = found.scene, found.system.names
    job = Job(
        **{name: getattr(scene, name) for name in Subject.model_fields},
        kind="basins",
        window=found.problem.ranges,
        vary=[
            Varied(name=names[i], range=ends)
            for i, ends in zip(found.axes.indices, found.axes.ranges, strict=True)
        ],
        log=(found.axes.log[0], found.axes.log[1]),
        # In the plane neither the slice nor the seeds matter, so a click need not restart the shading.
        states=[found.base.tolist(), *found.starts.tolist()] if len(names) > 2 else [[0.0, 0.0]],
    )
    return _request(job)


def _index(kind: str, name: str, names: tuple[str, ...]) -> int:
    if name not in names:
        raise unknown_name(kind, name, names)
    return names.index(name)


def _notes(job: Job, problem: Problem, diagram: Diagram) -> list[dict[str, Any]]:
    notes = [
        (
            code_of(point),
            point_title(point),
            point_sentence(problem.system, point),
            point.parameters,
            point.period,
        )
        for point in diagram.points
    ]
    for stretch in diagram.stretches:
        if stretch.ending:
            code, title, sentence = ENDINGS[stretch.ending]
            last = {name: values[-1] for name, values in stretch.parameters.items()}
            period = stretch.period[-1] if isinstance(stretch, Branch) and stretch.period else None
            notes.append((code, f"{title}: {wording.settings(last)}", sentence, last, period))
    return [
        {
            "code": code,
            "title": title,
            "sentence": sentence,
            "setting": wording.settings({name: rounded(value, 4) for name, value in values.items()}),
            "period": period,
            "order": values[job.vary[0].name],
            "values": {"choices": job.choices, "parameters": job.parameters | values},
        }
        for code, title, sentence, values, period in notes
    ]


def _stable_ranges(diagram: Diagram, name: str) -> list[Range]:
    values = [branch.parameters[name] for branch in diagram.branches if branch.stability is Stability.STABLE]
    return [(min(one), max(one)) for one in values]


def _branches(job: Job, problem: Problem) -> Slice:
    if isinstance(job.cursor, int):
        raise InputError("The diagram's cursor is damaged. Compute it again.")
    ready = precomputed(job, problem, job.ranges) if job.cursor is None else None
    level, notes = on_level(problem, job.ranges)
    step = (
        DiagramSlice(ready.diagram, None, 1.0, ready.diagram.contents)
        if ready
        else advance_diagram(level, job.ranges, job.cursor)
    )
    names = list(job.ranges)
    table = branch_table(problem.system, names, step.found)
    views = diagram_views(problem, names, step.found)
    if step.cursor is None and len(names) == 1 and "cycles" not in step.contents:
        views["period"].append(no_period_label(job.vary[0].range))
    return {
        "cursor": step.cursor,
        "progress": step.progress,
        "views": views,
        "notes": _notes(job, problem, step.found),
        "ticks": [ticks(problem, names[0], step.found)] if len(names) == 1 else [],
        "stable": _stable_ranges(step.found, names[0]),
        "warnings": notes + step.found.warnings + step.found.notes,
        "header": csv_text([table.header]),
        "csv": csv_text(table.rows),
    }


def _in_turn(job: Job, count: int, part: Callable[[int], Any]) -> tuple[list[Any], Slice]:
    """Parts from the cursor on, for as long as a slice may take. No part depends on where a slice ends."""
    deadline = time.thread_time() + _SLICE_SECONDS
    position = job.cursor if isinstance(job.cursor, int) else 0
    parts: list[Any] = []
    while position < count and (not parts or time.thread_time() < deadline):
        parts.append(part(position))
        position += 1
    return parts, {"cursor": position if position < count else None, "progress": position / count}


def _cells(job: Job, shape: tuple[int, int], first: int, rows: Regions) -> dict[str, Any]:
    where = {"shape": shape, "first": first, "x": job.vary[0].range, "y": job.vary[-1].range}
    return where | {"labels": rows.labels, "codes": [code for row in rows.codes for code in row]}


def _regions(job: Job, problem: Problem) -> Slice:
    ready = precomputed(job, problem, job.ranges)
    if ready and ready.regions:
        shape = len(ready.regions.codes), len(ready.regions.codes[0])
        return {"cursor": None, "progress": 1, "cells": [_cells(job, shape, 0, ready.regions)]}

    def row(i: int) -> dict[str, Any]:
        return _cells(job, _MAP_SHAPE, i, regions(problem, job.ranges, _MAP_SHAPE, range(i, i + 1)))

    cells, status = _in_turn(job, _MAP_SHAPE[0], row)
    return status | {"cells": cells}


def _basins(job: Job, problem: Problem) -> Slice:
    system = problem.system
    if len(job.ranges) != 2 or {len(state) for state in job.states} != {system.size}:
        raise InputError("Basins need two variables for the plane, and a value for every variable.")
    across, up = (_index("variable", name, system.names) for name in job.ranges)
    states = np.array(job.states)
    points, cycles = find_equilibria(problem).points, cycles_of(problem, states[1:]).cycles
    words = [f"rests at {wording.point(point.state)}" for point in points]
    words += [f"joins cycle {i + 1}" for i in range(len(cycles))]
    ranges = (job.vary[0].range, job.vary[1].range)

    def row(i: int) -> dict[str, Any]:
        plane = ((across, up), states[0], ranges, job.log)
        codes = basin_rows(problem, *plane, _BASIN_SHAPE, range(i, i + 1), points, cycles)
        used, positions = np.unique(codes, return_inverse=True)
        labels = [words[code] if code >= 0 else _OTHER_BASINS[code] for code in used]
        return _cells(job, _BASIN_SHAPE, i, Regions(labels=labels, codes=[positions.ravel().tolist()]))

    cells, status = _in_turn(job, _BASIN_SHAPE[0], row)
    return status | {"cells": cells}


def _drawn_dots(found: Dots) -> dict[str, Any]:
    across = np.repeat(found.values, [len(heights) for heights in found.heights])
    columns = {
        "x": across,
        "y": np.concatenate(found.heights),
        "values": found.values,
        "exponents": found.exponents,
    }
    return {name: encoded(np.array(column, float), "f8") for name, column in columns.items()}


def _coarse_to_fine() -> Iterator[int]:
    """Every index of a sweep, in an order that fills the whole range evenly."""
    bits = (SWEPT_VALUES - 1).bit_length()
    return (int(f"{i:0{bits}b}"[::-1], 2) for i in range(SWEPT_VALUES))


_SWEEP_ORDER = np.reshape(list(_coarse_to_fine()), (-1, _VALUES_AT_ONCE))


def _orbits(job: Job, problem: Problem) -> Slice:
    system, varied, level = problem.system, job.vary[0], job.section.level
    ready = precomputed(job, problem, job.ranges) if level is None else None
    if ready and ready.dots and ready.variable == job.variable:
        return {"cursor": None, "progress": 1, "dots": [_drawn_dots(ready.dots)]}
    variable = _index("variable", job.variable, system.names)
    section = None if level is None else (_index("variable", job.section.variable, system.names), level)
    values = np.linspace(*varied.range, SWEPT_VALUES)[_SWEEP_ORDER]
    found, status = _in_turn(
        job, len(values), lambda i: _drawn_dots(dots(problem, varied.name, values[i], variable, section))
    )
    return status | {"dots": found}


def advance_job(job: Job) -> Slice:
    if job.kind != "basins":
        for name in job.ranges:
            _index("parameter", name, system_for(job).parameter_names)
    work = {"branches": _branches, "orbits": _orbits, "regions": _regions, "basins": _basins}[job.kind]
    return work(job, problem_for(job, job.window))
