"""The variants of the Compare tab: each is the scene with a few choices or values of its own."""

from dataclasses import replace

import numpy as np

from components import wording
from components.analysis import DRAG, Analysis, Axes, Detail, analyse, axes_of, fitted_axes
from components.framing import holding, widened
from components.library import entry_of
from components.opening import made_whole, problem_for, system_for
from components.scene import MAX_VARIANTS, DiagramView, Scene, Setting
from dynamics._framing import framed_for_diagram, rounded

_FIRST_CHANGE = 0.2  # of a slider's range


def variant_scene(scene: Scene, variant: Setting) -> Scene:
    merged = {"choices": scene.choices | variant.choices, "parameters": scene.parameters | variant.parameters}
    changed = scene.model_copy(update=merged)
    return changed if system_for(changed) is system_for(scene) else made_whole(changed)


def variant_title(index: int, variant: Setting) -> str:
    """An option such as "tanh" names itself, where a number needs its choice's name."""
    options = [o if o[:1].isalpha() else wording.settings({name: o}) for name, o in variant.choices.items()]
    words = ", ".join(filter(None, [*options, wording.settings(variant.parameters)]))
    return f"{'ABCD'[index]}: {words or 'as the sliders'}"


def _scenes(scene: Scene) -> list[Scene]:
    return [variant_scene(scene, variant) for variant in scene.compare.variants or [Setting()]]


def _analyse_each(scenes: list[Scene], detail: Detail) -> list[Analysis]:
    """They share one request's budget."""
    share = replace(
        detail, work=detail.work / len(scenes), points=detail.points // len(scenes), every_fate=False
    )
    return [analyse(scene, share) for scene in scenes]


def _common_axes(all_found: list[Analysis]) -> list[Axes]:
    """Each variant's axes, with ranges that hold the orbits of all."""
    own = [fitted_axes(axes_of(f.scene, f.system), f.orbits, transients=True) for f in all_found]
    if len({tuple(found.scene.view.axes) for found in all_found}) > 1:
        return own
    ends = np.array([axes.ranges for axes in own])
    ranges = tuple(zip(ends[:, :, 0].min(axis=0).tolist(), ends[:, :, 1].max(axis=0).tolist(), strict=True))
    return [replace(axes, ranges=ranges) for axes in own]


def _showing(found: Analysis, axes: Axes) -> Scene:
    view = found.scene.view
    windows = {"window": dict(view.window), "log_window": dict(view.log_window)}
    for i, ends, log in zip(axes.indices, axes.ranges, axes.log, strict=True):
        windows["log_window" if log else "window"][found.system.names[i]] = ends
    return found.scene.model_copy(update={"view": view.model_copy(update={**windows, "fitted": False})})


def analyse_variants(scene: Scene, detail: Detail) -> list[Analysis]:
    """In one window. At rest a rough pass finds it first, so that equilibria are looked for in all of it."""
    if not scene.view.fitted or scene.compare.show != "portraits":
        return _analyse_each(_scenes(scene), detail)
    rough = _analyse_each(_scenes(scene), DRAG)
    pairs = list(zip(rough, _common_axes(rough), strict=True))
    if not detail.slow:
        return [replace(found, axes=axes) for found, axes in pairs]
    return _analyse_each([_showing(found, axes) for found, axes in pairs], detail)


def common_diagram(scene: Scene, diagram: DiagramView) -> DiagramView:
    """The diagram with a window that holds each variant's own, and where its orbits end up.

    The cursor has no say in it, so that moving the cursor restarts no job.
    """
    window, vary = dict(diagram.window), {axis.name: axis.range for axis in diagram.vary}
    held = {name: diagram.parameters.get(name, ends[0]) for name, ends in vary.items()}
    scenes = [one.model_copy(update={"parameters": one.parameters | held}) for one in _scenes(scene)]
    others = [one for one in scenes if (one.choices, one.parameters) != (diagram.choices, diagram.parameters)]
    for found in _analyse_each(others, DRAG) if others else []:
        own = framed_for_diagram(problem_for(found.scene, diagram.window), vary).ranges
        for i, name in enumerate(found.system.names):
            ends = holding(window.get(name, own[name]), np.array(own[name]))
            window[name] = widened(ends, [parts[-1] for parts in found.orbits], i, log=False)
    return diagram.model_copy(update={"window": window})


def next_variant(scene: Scene, variants: list[Setting]) -> Setting:
    """An option that is not yet on show, or else another value of the first parameter."""
    for name, choice in entry_of(scene).choices.items():
        used = [variant.choices.get(name) for variant in variants]
        for option in dict.fromkeys([scene.choices.get(name, next(iter(choice.options))), *choice.options]):
            if option not in used:
                return Setting(choices={name: option})
    parameters = system_for(scene).model.parameters
    if not parameters or not variants:
        return Setting()
    name, (low, high) = parameters[0].name, parameters[0].range
    share = (scene.parameters.get(name, low) - low) / (high - low) - _FIRST_CHANGE * len(variants)
    return Setting(parameters={name: rounded(low + share % 1 * (high - low), 2)})


def first_variants(scene: Scene) -> list[Setting]:
    choices = list(entry_of(scene).choices.values())
    variants: list[Setting] = []
    for _ in range(min(max(len(choices[0].options), 2), MAX_VARIANTS) if choices else 2):
        variants.append(next_variant(scene, variants))
    return variants
