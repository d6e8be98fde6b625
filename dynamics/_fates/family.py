"""Telling a limit cycle from one of a family of closed orbits."""

import numpy as np

from dynamics._fates.tracker import End, Event, Tracker
from dynamics._fates.watch import LONGEST_LAG

_NUDGE = 0.03  # of the loop's size
_LEAST_KEPT, _MOST_KEPT = 0.2, 5.0  # of a nudge


def is_one_of_a_family(tracker: Tracker, end: End, share: float = 1.0) -> bool:
    """Whether an orbit beside a loop closes beside it, rather than on it or far away."""
    if not tracker.problem.system.autonomous:
        return False
    share /= tracker.size
    loop = tracker.settle(end.limit, share=share)
    if loop.period is None:
        return False
    n, watch = tracker.size, tracker.watch
    section = Event(int(watch["lead"]), float(watch["level"]), LONGEST_LAG)
    unit = watch["unit"][:n].copy()
    swing = np.minimum((watch["loop_high"][:n] - watch["loop_low"][:n]) / unit, 1.0)
    for i in range(n):
        if i == section.variable or swing[i] < _NUDGE * swing.max():
            continue
        nudge = _NUDGE * swing[i]
        beside = tracker.settle(loop.point + nudge * unit * (np.arange(n) == i), share=share)
        if beside.period is not None:
            _, returns = tracker.events(beside, section, 1.5 * beside.period, share * tracker.effort.settling)
            kept = np.abs((returns - loop.point) / unit).max(axis=1).min(initial=np.inf) / nudge
            if _LEAST_KEPT < kept < _MOST_KEPT:
                return True
    return False
