"""Measurements of a predator's intake at several densities of prey."""

from dataclasses import dataclass

import numpy as np

from dynamics._arrays import Floats
from dynamics._errors import InputError

MIN_POINTS = 3
MAX_POINTS = 2000
LARGEST = 1e100  # with its reciprocal, keeps every product in a fit finite
SAMPLE_DENSITY = 2.5  # the highest in generated data; intake there is 71% of its limit


@dataclass(frozen=True, eq=False)
class FeedingData:
    """Both of shape (k,), and enough for a fit. `skipped` lists the lines that held no full pair."""

    density: Floats
    intake: Floats
    skipped: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if self.density.ndim != 1 or self.density.shape != self.intake.shape:
            raise InputError("There must be one intake for each density.")
        _check_count(len(self.density))
        if not (np.abs([self.density, self.intake]) <= LARGEST).all() or self.density.min() < 0:
            raise InputError(f"Densities must be from 0 to {LARGEST:g}, and intakes no larger than that.")
        fed = self.density > 1 / LARGEST
        if len(np.unique(self.density[fed])) < 2:
            raise InputError("A fit needs at least two different densities above 0.")
        if not self.intake[fed].max() > 1 / LARGEST:
            raise InputError("No intake is above 0, so there is nothing to fit.")


def _check_count(count: int) -> None:
    if not MIN_POINTS <= count <= MAX_POINTS:
        raise InputError(f"A fit takes from {MIN_POINTS} to {MAX_POINTS:,} points, not {count:,}.")


def generate_feeding_data(noise: float, count: int = 10, seed: int = 0) -> FeedingData:
    """Points of x/(1 + x) at evenly spaced densities, each off by up to `noise` either way."""
    if not 0 <= noise <= 1:
        raise InputError(f"The noise must be from 0 to 1, not {noise:g}.")
    _check_count(count)
    density = SAMPLE_DENSITY * np.arange(1, count + 1) / count
    errors = np.random.default_rng(abs(seed)).uniform(-noise, noise, count)
    return FeedingData(density, density / (1 + density) + errors)
