"""The guided lessons, which are the TOML files in lessons/, and the scene of each step."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from components.diagrams import with_plan
from components.fitting import generated, with_fits
from components.library import entry_named
from components.opening import made_whole, open_scene, preset_of
from components.scene import Feeding, Part, Place, Scene, Subject
from dynamics._entry import Settings
from dynamics._errors import unknown_name


class Step(Part):
    """A step starts from a scene of a model, by default its first, and makes these changes in order.

    `diagram` puts a declared diagram on show, `set` moves sliders and choices, `fit` fits generated feeding
    data, and `change` is laid over the scene itself. `claims` are what the words assert, for a test to check.
    `notice` and `attempt` hold TeX between dollars.
    """

    title: str
    notice: str
    attempt: str
    model: str
    scene: str | None = None
    diagram: str | None = None
    set: Settings = {}
    fit: bool = False
    change: dict[str, Any] = {}
    claims: list[dict[str, Any]]


class Tour(Part):
    title: str
    order: int
    summary: str
    source: str
    steps: list[Step]


@cache
def tours() -> Mapping[str, Tour]:
    files = Path(__file__).with_name("lessons").glob("*.toml")
    read = {file.stem: Tour.model_validate(tomllib.loads(file.read_text(encoding="utf-8"))) for file in files}
    return dict(sorted(read.items(), key=lambda pair: pair[1].order))


def _merged(base: Any, change: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(change, dict)):
        return change
    return base | {key: _merged(base.get(key), value) for key, value in change.items()}


def step_scene(place: Place) -> Scene:
    if place.id not in tours():
        raise unknown_name("lesson", place.id, tours())
    steps = tours()[place.id].steps
    step = steps[min(place.step, len(steps) - 1)]
    entry = entry_named(step.model)
    scene = open_scene(Subject(model=step.model), preset_of(entry, step.scene))
    if step.diagram:
        scene = with_plan(scene, step.diagram).model_copy(update={"tab": "bifurcations"})
    choices = {name: str(value) for name, value in step.set.items() if name in entry.choices}
    values = {name: value for name, value in step.set.items() if name not in choices}
    scene = Scene.model_validate(_merged(scene.model_dump(), {"choices": choices, "parameters": values}))
    if step.fit:
        scene = with_fits(scene, generated(Feeding()))[0].model_copy(update={"tab": "compare"})
    return made_whole(Scene.model_validate(_merged(scene.model_dump(), step.change | {"lesson": place})))
