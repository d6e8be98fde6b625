"""Making scenes: from a model's presets, and whole again after the model has changed under them."""

import math
from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from components.framing import close_box, on_attractor
from components.library import entry_of
from components.scene import (
    LARGEST,
    LAYERS,
    MAX_SEEDS,
    MAX_SPAN,
    TIME,
    Camera,
    Scene,
    Section,
    Subject,
    Vector,
    View,
    is_span,
)
from dynamics._entry import Entry, Preset, model_of, split_settings
from dynamics._errors import InputError, unknown_name
from dynamics._framing import default_span, default_start, home_window, rounded
from dynamics._model import Range
from dynamics._problem import Problem
from dynamics._system import System, system_of

_MARGIN = 0.03  # of a range, so that a marker or a nullcline on its edge can be seen
_DECADES = 6

Value = TypeVar("Value")


def system_for(subject: Subject) -> System:
    return system_of(model_of(entry_of(subject), subject.choices))


def problem_for(subject: Subject, window: Mapping[str, Range] | None = None) -> Problem:
    """Names that the model lacks are passed over: a parameter may belong to another choice."""
    system = system_for(subject)
    values = {name: value for name, value in subject.parameters.items() if name in system.parameter_names}
    ranges = {name: ends for name, ends in (window or {}).items() if name in system.names}
    problem = Problem(system, Problem.of(system.model).parameters, home_window(system), ~system.declared)
    return problem.with_values(values).with_window(ranges)


def with_margin(ends: Range) -> Range:
    margin = _MARGIN * (ends[1] - ends[0])
    digits = 4 + max(0, math.ceil(math.log10(max(map(abs, ends)) / (ends[1] - ends[0]))))
    return rounded(ends[0] - margin, digits), rounded(ends[1] + margin, digits)


def preset_of(entry: Entry, name: str | None) -> Preset:
    """The first one if no name is given."""
    presets = {preset.id: preset for preset in entry.scenes}
    if name is None:
        return next(iter(presets.values()), Preset(id="default", title=""))
    if name not in presets:
        raise unknown_name("scene", name, presets)
    return presets[name]


def _as_declared(subject: Subject, preset: Preset) -> tuple[Scene, Problem]:
    entry = entry_of(subject)
    choices, values = split_settings(entry, {**subject.choices, **preset.set})
    choices = entry.default_choices | choices
    chosen = Subject(model=subject.model, own=subject.own, choices=choices, parameters=values)
    problem = problem_for(chosen, preset.window)
    names, window = problem.system.names, problem.ranges
    if np.abs([*problem.window.ravel(), *problem.parameters]).max() > LARGEST / 2:
        raise InputError(f"The page takes values and ranges up to about {LARGEST:g}. Rescale the model.")
    start = dict(zip(names, default_start(problem.system, problem.window).tolist(), strict=True))
    seeds = [start] if preset.seeds is None else [_laid_over(start, seed) for seed in preset.seeds]
    axes = [name for name in dict.fromkeys([*preset.axes, *names]) if name in names][:3]
    top = {
        name: math.ceil(4 * math.log10(high)) / 4 if high > 0 else 0.0 for name, (_, high) in window.items()
    }
    view = View(
        axes=axes,
        space=len(axes) == 3 and len(preset.axes) != 2,
        camera=Camera(eye=Vector(**dict(zip("xyz", preset.eye, strict=True)))) if preset.eye else None,
        window={name: with_margin(ends) for name, ends in window.items()},
        fitted=True,
        log={name: name in preset.log for name in names},
        log_window=_laid_over({name: (end - _DECADES, end) for name, end in top.items()}, preset.log),
        slice=seeds[0] if seeds else start,
        layers={name: name in preset.show or (on and name not in preset.hide) for name, on in LAYERS.items()},
        until=min(abs(preset.until or default_span(problem)), MAX_SPAN),
        transient=preset.transient,
        direction=preset.direction,
        side="rate" if len(names) == 1 and subject.own else "series",
        series_log=bool(preset.log),
        section=Section(variable=axes[-1]),
    )
    scene = Scene(
        model=subject.model,
        own=subject.own,
        choices=choices,
        parameters=problem.values,
        ranges={p.name: p.range for p in problem.system.model.parameters if is_span(p.range)},
        preset=preset.id if preset in entry.scenes else None,
        seeds=seeds[:MAX_SEEDS],
        view=view,
    )
    return scene, problem


def open_scene(subject: Subject, preset: Preset | None = None) -> Scene:
    """The subject's model as a preset shows it, by default its first. In 3D the orbits fill the box."""
    preset = preset or preset_of(entry_of(subject), None)
    scene, problem = _as_declared(subject, preset)
    outlined = entry_of(subject).theory.overlays and scene.view.layers["theory"] and not preset.window
    if not scene.view.space or outlined:  # a closer box would cut the theory's outlines to pieces
        return scene
    if preset.seeds is None and preset.until is None:
        system, (seed,) = problem.system, scene.seeds
        state, until = on_attractor(problem, list(seed.values()), scene.view.until)
        if all(variable.start is None for variable in system.model.variables):
            seed = dict(zip(system.names, state, strict=True))
        view = scene.view.model_copy(update={"until": until, "slice": seed})
        scene = scene.model_copy(update={"seeds": [seed], "view": view})
    return scene.model_copy(update={"view": close_box(scene, problem)})


def _laid_over(defaults: Mapping[str, Value], given: Mapping[str, Value]) -> dict[str, Value]:
    return {name: given.get(name, default) for name, default in defaults.items()}


def made_whole(scene: Scene) -> Scene:
    """The scene with a value for every name of its model, and none for any other."""
    entry = entry_of(scene)
    choices = {name: option for name, option in scene.choices.items() if name in entry.choices}
    plain, _ = _as_declared(
        Subject(model=scene.model, own=scene.own, choices=choices),
        Preset(id="plain", title="", until=scene.view.until),
    )
    names, given = plain.view.window, dict(scene.view)
    view: dict[str, Any] = {
        part: _laid_over(getattr(plain.view, part), given[part])
        for part in ("window", "log", "log_window", "slice", "layers")
    }
    view["axes"] = [name for name in dict.fromkeys([*scene.view.axes, *names]) if name in names][:3]
    view["space"] = scene.view.space and len(names) > 2
    if scene.view.section.variable not in names:
        view["section"] = plain.view.section
    seeds = [
        _laid_over(view["slice"], seed) | ({TIME: seed[TIME]} if TIME in seed and len(names) == 1 else {})
        for seed in scene.seeds
    ]
    whole = {
        "choices": plain.choices,
        "parameters": _laid_over(plain.parameters, scene.parameters),
        "ranges": _laid_over(plain.ranges, scene.ranges),
        "seeds": seeds,
        "view": scene.view.model_copy(update=view),
    }
    return scene.model_copy(update=whole)
