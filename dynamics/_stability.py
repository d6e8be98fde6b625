"""The verdicts on an equilibrium or a cycle."""

from enum import StrEnum


class Stability(StrEnum):
    STABLE = "stable"
    UNSTABLE = "unstable"
    NEUTRAL = "neutral"
    UNDECIDED = "undecided"
