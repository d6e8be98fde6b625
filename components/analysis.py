"""From a scene to the plain results that its figures and tables show, within a budget of work."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from components.framing import holding, widened
from components.library import entry_of
from components.opening import problem_for
from components.scene import TIME, Scene
from dynamics._arrays import Floats
from dynamics._cycles import Cycles, find_cycles
from dynamics._entry import Entry
from dynamics._equilibria import Equilibria, find_equilibria
from dynamics._errors import InputError
from dynamics._fates import Fate, FateKind, fates
from dynamics._flow import Orbit, Sampling, follow_orbits
from dynamics._framing import Level, level_of
from dynamics._model import Range
from dynamics._plane import Manifold, saddle_manifolds
from dynamics._problem import Problem
from dynamics._system import System


@dataclass(frozen=True)
class Detail:
    """`work` and `points` are for all the orbits together, so a large model gets fewer steps."""

    tolerance: float
    fineness: float
    work: float
    points: int
    effort: float
    slow: bool  # whether to look for cycles and fates
    every_fate: bool = True  # or only the selected seed's


DRAG = Detail(tolerance=1e-6, fineness=2.5e-3, work=96_000, points=24_000, effort=0.1, slow=False)
REST = Detail(tolerance=1e-8, fineness=5e-4, work=1_440_000, points=100_000, effort=1.0, slow=True)

_LEAST_POINTS = 1000
_MANIFOLD_SHARE = 0.02  # of the steps, for each branch
_MANIFOLD_SPAN_IN_SPACE = 0.1  # of the time span: only their first stretches are drawn
_NEARLY_ZERO = 0.05  # of a window: a margin, not a wish to look at negative values
_SEEDS_FOR_CYCLES = 12
_EFFORT_WITHOUT_RANGES = 2.0  # nobody has said where to look
NO_EQUILIBRIA = Equilibria((), (), complete=False)


@dataclass(frozen=True)
class Axes:
    """The variables of a plot, with their ranges: powers of ten where `log` says so."""

    indices: tuple[int, ...]
    ranges: tuple[Range, ...]
    log: tuple[bool, ...]


@dataclass(frozen=True, eq=False)
class Analysis:
    """`orbits` has, for each seed, its backward part, its forward part, or both in that order.

    If a total is conserved, the equilibria and cycles are those on the selected seed's `level`.
    """

    scene: Scene
    entry: Entry
    problem: Problem
    detail: Detail
    axes: Axes
    base: Floats
    starts: Floats
    orbits: list[list[Orbit]]
    equilibria: Equilibria
    manifolds: list[Manifold]
    cycles: Cycles
    fates: list[Fate]
    level: Level | None

    @property
    def system(self) -> System:
        return self.problem.system

    @property
    def selected(self) -> int:
        return min(self.scene.selected, len(self.starts) - 1)


def axes_of(scene: Scene, system: System) -> Axes:
    view = scene.view
    names = view.axes[: 3 if view.space else 2]
    if any(name not in part for name in system.names for part in (view.window, view.log, view.log_window)):
        raise InputError("The scene lacks a range for a variable. Reload the page.")
    if len(set(names) & set(system.names)) != max(len(names), min(system.size, 2)):
        raise InputError("Choose a different variable for each axis.")
    return Axes(
        tuple(system.names.index(name) for name in names),
        tuple((view.log_window if view.log[name] else view.window)[name] for name in names),
        tuple(view.log[name] for name in names),
    )


def fitted_axes(axes: Axes, orbits: Sequence[Sequence[Orbit]], transients: bool = False) -> Axes:
    """Wide enough for the last part of each seed's orbit."""
    ranges = tuple(
        widened(ends, [parts[-1] for parts in orbits], i, log, transients)
        for i, ends, log in zip(axes.indices, axes.ranges, axes.log, strict=True)
    )
    return replace(axes, ranges=ranges)


def _with_whole_cycles(axes: Axes, cycles: Cycles) -> Axes:
    """Wide enough for each cycle that is mostly in sight, so that the box cuts none to pieces."""
    for cycle in cycles.cycles:
        columns = [
            cycle.system.log10(cycle.working[:, i], i) if log else cycle.states[:, i]
            for i, log in zip(axes.indices, axes.log, strict=True)
        ]
        (low, high), points = np.transpose(axes.ranges), np.column_stack(columns)
        if np.isfinite(points).all() and ((low <= points) & (points <= high)).all(axis=1).mean() > 0.5:
            axes = replace(axes, ranges=tuple(map(holding, axes.ranges, columns)))
    return axes


def searched(scene: Scene) -> Problem:
    """The problem over the model's window and the view together, so that zooming in loses no saddle."""
    problem, view = problem_for(scene), scene.view
    window = problem.window.copy()
    for i, name in enumerate(problem.system.names):
        low, high = view.window.get(name, window[i])
        if view.log.get(name) and name in view.log_window:
            high = max(high, 10.0 ** min(view.log_window[name][1], 100))
        at_zero = window[i, 0] == 0 and (
            problem.system.is_population[i] or low > -_NEARLY_ZERO * (high - low)
        )
        window[i] = 0 if at_zero else min(low, window[i, 0]), max(high, window[i, 1])
    return replace(problem, window=window)


def states_of(scene: Scene, system: System) -> tuple[Floats, Floats]:
    """The slice, of shape (n,), and the seeds, of shape (k, n). A population is never below 0."""
    rows = [[state.get(name, 0.0) for name in system.names] for state in (scene.view.slice, *scene.seeds)]
    states = np.maximum(rows, np.where(system.is_population, 0.0, -np.inf))
    return states[0], states[1:]


def _orbits(
    scene: Scene, problem: Problem, starts: Floats, detail: Detail, sampling: Sampling, steps: int
) -> list[list[Orbit]]:
    view = scene.view

    def follow(states: Floats, until: float, begin: float = 0.0, since: float | None = None) -> list[Orbit]:
        return follow_orbits(
            problem,
            states,
            until,
            begin=begin,
            since=since,
            tolerance=detail.tolerance,
            sampling=sampling,
            max_steps=steps,
        )

    if problem.system.size == 1:  # a slope field's curves pass through their seeds, from edge to edge
        begins = [min(seed.get(TIME, 0.0), view.until) for seed in scene.seeds]
        return [follow(x, 0.0, t) + follow(x, view.until, t) for x, t in zip(starts, begins, strict=True)]
    signs = {"forward": [1], "backward": [-1], "both": [-1, 1]}[view.direction]
    parts = [follow(starts, sign * view.until, since=sign * view.transient * view.until) for sign in signs]
    return [list(pair) for pair in zip(*parts, strict=True)]


@lru_cache(32)
def _remembered_cycles(system: System, parameters: bytes, window: bytes, seeds: bytes) -> Cycles:
    values, ends = np.frombuffer(parameters).copy(), np.frombuffer(window).reshape(-1, 2).copy()
    problem = Problem(system, values, ends, ~system.declared)
    starts = list(np.frombuffer(seeds).reshape(-1, system.size).copy())
    effort = 1.0 if system.declared.all() else _EFFORT_WITHOUT_RANGES
    return find_cycles(problem, find_equilibria(problem).points, starts, passing=True, effort=effort)


def cycles_of(problem: Problem, starts: Floats, repeating: Sequence[Floats] = ()) -> Cycles:
    """A new seed in the plane, or another slice of a basin, does not repeat the search.

    But the states of orbits that are known to be `repeating` are always tried.
    """
    system = problem.system
    if system.size == 1 or not system.autonomous:
        return Cycles(())
    seeds = np.vstack([starts[-_SEEDS_FOR_CYCLES:] if system.size > 2 else starts[:0], *repeating])
    return _remembered_cycles(system, problem.parameters.tobytes(), problem.window.tobytes(), seeds.tobytes())


def _cycles_and_fates(
    problem: Problem, level: Level | None, starts: Floats, judged: Floats, equilibria: Equilibria
) -> tuple[Cycles, list[Fate]]:
    """An orbit that repeats has its cycle listed, or else the search is said to be cut short."""

    def search(repeating: Sequence[Floats]) -> tuple[Cycles, list[Fate], list[Floats]]:
        cycles = (
            level.cycles(cycles_of(level.problem, starts)) if level else cycles_of(problem, starts, repeating)
        )
        ends = fates(problem, judged, equilibria.points, cycles.cycles) if len(judged) else []
        unlisted = [end.state for end in ends if end.kind is FateKind.CYCLE and end.index is None]
        return cycles, ends, unlisted[:_SEEDS_FOR_CYCLES] if problem.system.autonomous and not level else []

    cycles, ends, unlisted = search(())
    if unlisted:
        cycles, ends, unlisted = search(unlisted)
    return replace(cycles, cut_short=cycles.cut_short or bool(unlisted)), ends


def analyse(scene: Scene, detail: Detail) -> Analysis:
    problem = searched(scene)
    system, layers = problem.system, scene.view.layers
    axes = axes_of(scene, system)
    base, starts = states_of(scene, system)
    share = max(len(starts), 1) * (2 if scene.view.direction == "both" else 1)
    steps = detail.work / system.step_cost
    sampling = Sampling(
        detail.fineness * (2 if len(axes.indices) == 3 else 1),  # the 3D box is half as wide as a plane
        dict(zip(axes.indices, axes.ranges, strict=True)),
        frozenset(i for i, log in zip(axes.indices, axes.log, strict=True) if log),
        max(detail.points // share, _LEAST_POINTS),
    )
    orbits = _orbits(scene, problem, starts, detail, sampling, int(steps / share))
    equilibria = find_equilibria(problem, detail.effort) if system.autonomous else NO_EQUILIBRIA
    selected = starts[min(scene.selected, len(starts) - 1) :][:1]
    level = None if equilibria.complete or not len(starts) else level_of(problem, selected[0])
    if level:
        equilibria = replace(equilibria, points=level.equilibria(detail.effort).points)
    manifolds = []
    if layers.get("manifolds") and system.size > 1:
        limit = int(steps * _MANIFOLD_SHARE)
        span = scene.view.until * (1 if system.size == 2 else _MANIFOLD_SPAN_IN_SPACE)
        manifolds = saddle_manifolds(problem, equilibria.points, span, sampling, limit)
    judged = starts if detail.every_fate else selected
    cycles, ends = (
        _cycles_and_fates(problem, level, starts, judged, equilibria) if detail.slow else (Cycles(()), [])
    )
    if scene.view.fitted and system.size > 2:
        axes = _with_whole_cycles(fitted_axes(axes, orbits), cycles)
    return Analysis(
        scene,
        entry_of(scene),
        problem,
        detail,
        axes,
        base,
        starts,
        orbits,
        equilibria,
        manifolds,
        cycles,
        ends,
        level,
    )
