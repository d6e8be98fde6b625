"""What the benchmarks share."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from components.opening import open_scene
from components.scene import Scene, Subject

Figures = dict[str, Any]


def seconds(work: Callable[[], object], repeats: int = 15) -> float:
    """The median, by the clock on the wall."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return float(np.median(times))


def eight_orbits() -> Scene:
    """The opening scene, with every layer that it opens with, and eight seeds."""
    seeds = [{"S": prey, "X": predator} for prey in (0.6, 1.6, 2.6, 3.6) for predator in (0.8, 2.4)]
    return open_scene(Subject(model="rosenzweig-macarthur")).model_copy(update={"seeds": seeds})
