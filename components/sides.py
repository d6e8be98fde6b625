"""The plots that can stand beside the portrait. Some also add a layer to it."""

from components.hiding import hidden_views
from components.library import entry_of
from components.scene import Scene, Side
from dynamics._system import System


def side_options(scene: Scene, system: System) -> dict[Side, str]:
    n, still = system.size, system.autonomous
    options: dict[Side, tuple[bool, str]] = {
        "series": (True, "Time series"),
        "rate": (n == 1 and still, "Graph of the rate"),
        "potential": (n == 1 and still, "Potential"),
        "return-map": (n > 2, "Return map"),
        "section": (n > 2, "Poincaré section"),
        "quantity": (bool(system.model.quantities), "Named quantity"),
        "theory": (bool(entry_of(scene).theory.charts), "Theory"),
        "linear": (still, "Linearisation"),
        "levels": (n > 1, "Level curves"),
        "steps": (True, "Numerical steps"),
    }
    hidden = hidden_views(scene)
    return {side: title for side, (offered, title) in options.items() if offered and side not in hidden}


def side_of(scene: Scene, system: System) -> Side:
    """The chosen one, if it applies."""
    side = scene.view.side
    return side if side == "series" or side in side_options(scene, system) else "series"
