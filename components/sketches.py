"""What can be sketched for a model, and whether a scene's sketch belongs to the plot on show."""

from components.diagrams import fits, obstacle
from components.opening import problem_for
from components.scene import Scene, Sketch, Task
from dynamics._text import name_label

TASKS: dict[Task, str] = {
    "equilibria": "Equilibria",
    "orbit": "Orbit",
    "nullclines": "Nullclines",
    "bifurcations": "Bifurcations",
}
_KINDS = {
    1: ("stable", "unstable", "half-stable"),
    2: ("stable node", "unstable node", "stable focus", "unstable focus", "saddle", "centre", "other"),
    3: ("stable", "unstable", "saddle", "other"),
}


def tasks_for(scene: Scene) -> list[Task]:
    system = problem_for(scene).system
    offered = {
        "equilibria": system.autonomous,
        "orbit": True,
        "nullclines": system.autonomous and system.size > 1,
        "bifurcations": obstacle(scene) is None,
    }
    return [task for task in TASKS if offered[task]]


def names_for(scene: Scene, task: Task) -> dict[str, str]:
    """What a stroke may be called, each with its label: a kind of equilibrium, or a nullcline's variable."""
    if task == "equilibria":
        return {kind: kind for kind in _KINDS[min(problem_for(scene).system.size, 3)]}
    return {name: f"{name_label(name)}′ = 0" for name in scene.view.axes[:2]} if task == "nullclines" else {}


def axes_for(scene: Scene, task: Task) -> list[str]:
    """The axes that a sketch would be drawn on now. There are none if its plot is not on show."""
    view, diagram = scene.view, scene.diagram
    if task == "bifurcations":
        shown = diagram and fits(diagram, scene) and len(diagram.vary) == 1 and diagram.show != "orbits"
        return [diagram.vary[0].name] if diagram and shown and scene.tab == "bifurcations" else []
    if scene.tab != "explore" or view.space:
        return []
    return [f"log {name}" if view.log.get(name) else name for name in view.axes[:2]]


def sketch_of(scene: Scene) -> Sketch | None:
    """A sketch that was drawn on other axes is kept, and comes back with them."""
    sketch = scene.sketch
    if sketch is None or sketch.task not in tasks_for(scene):
        return None
    axes = axes_for(scene, sketch.task)
    return sketch if axes and (not sketch.strokes or sketch.axes == axes) else None
