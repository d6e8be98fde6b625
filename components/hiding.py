"""The answers that an exercise or an unchecked sketch hides, and all else that would give them away."""

from components.scene import Answer, Scene, Task
from components.sketches import sketch_of, tasks_for

ANSWERS: dict[Answer, str] = {
    "field": "Arrows",
    "nullclines": "Nullclines",
    "equilibria": "Equilibria",
    "orbits": "Orbits",
    "cycles": "Cycles",
    "bifurcations": "Bifurcations",
}
_OF_TASK: dict[Task, set[Answer]] = {
    "equilibria": {"equilibria", "orbits", "cycles"},
    "orbit": {"orbits", "cycles"},
    "nullclines": {"nullclines"},
    "bifurcations": {"bifurcations"},
}
# The layers and side plots that show each answer.
_SHOWN_BY: dict[Answer, set[str]] = {
    "field": {"field"},
    "nullclines": {"nullclines", "theory"},
    "equilibria": {"equilibria", "manifolds", "basins", "theory", "linear", "rate", "potential"},
    "orbits": {"orbits", "manifolds", "basins", "section", "return-map", "quantity", "steps"},
    "cycles": {"cycles", "basins", "theory"},
    "bifurcations": {"theory"},
}


def _open_task(scene: Scene) -> Task | None:
    """The exercise's, on every tab, until it is checked or given up."""
    task, sketch = scene.exercise.task if scene.exercise else None, scene.sketch
    is_over = scene.revealed.get("task") or (sketch and sketch.task == task and sketch.checked)
    return task if task and not is_over and task in tasks_for(scene) else None


def unrevealed(scene: Scene) -> list[Answer]:
    """Those that the student may reveal. What a sketch is about waits for its check instead."""
    hidden, sketch = scene.exercise.hidden if scene.exercise else {}, sketch_of(scene)
    task = sketch.task if sketch else _open_task(scene)
    sketched = _OF_TASK[task] if task else set()
    return [a for a in ANSWERS if hidden.get(a) and not scene.revealed.get(a) and a not in sketched]


def hidden_answers(scene: Scene) -> set[Answer]:
    sketch = sketch_of(scene)
    tasks = [_open_task(scene), sketch.task if sketch and not sketch.checked else None]
    return {*unrevealed(scene), *(answer for task in tasks if task for answer in _OF_TASK[task])}


def hidden_views(scene: Scene) -> set[str]:
    """The names of layers and of side plots."""
    return {view for answer in hidden_answers(scene) for view in _SHOWN_BY[answer]}


def hides_fates(scene: Scene) -> bool:
    return bool(hidden_answers(scene) & {"equilibria", "orbits", "cycles"})


def concealed(scene: Scene) -> Scene:
    """The scene to draw. A checked sketch has the truth laid over it, even if that layer was off."""
    if scene.exercise is None and scene.sketch is None:
        return scene
    sketch, layers = sketch_of(scene), scene.view.layers
    truth = {sketch.task: True} if sketch and sketch.task in layers else {}
    layers = layers | truth | dict.fromkeys(hidden_views(scene) & layers.keys(), False)
    return scene.model_copy(update={"view": scene.view.model_copy(update={"layers": layers})})
