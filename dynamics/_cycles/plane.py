"""Cycles in a plane, as fixed points of the Poincaré return map on a ray from an equilibrium.

Every cycle surrounds an equilibrium that is not a saddle, and so crosses its ray. Orbits cannot cross, so
the map is increasing: no cycle lies between a point and its image, and one lies wherever the drift turns.
An unstable cycle is approached backwards in time. For return maps, see the BifurcationKit.jl manual,
"Poincaré shooting".
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.optimize import minimize_scalar

from dynamics._arrays import Floats
from dynamics._cycles.found import FoundCycles
from dynamics._cycles.laps import escape_bounds, run_lap
from dynamics._equilibria import face_jacobian
from dynamics._flow import new_stepper, watch_bounds
from dynamics._periodic import trace_orbit
from dynamics._problem import Problem
from dynamics._system import present_in
from dynamics._work import Budget

_SHARES = np.concatenate(
    [np.geomspace(1e-5, 0.01, 8)[:-1], np.geomspace(0.01, 0.12, 8), np.linspace(0.15, 1, 24)]
)
_ROUGH, _FINE = 1e-6, 1e-12  # the first shows most drifts, and the second is as fine as rounding allows
_NOISE = 300.0  # times the tolerance: a smaller drift has no sure sign
_ROUNDING = 2e-15
_LAP_STEPS, _FEWEST_LAP_STEPS = 6000, 400
_FEW_FINE_STEPS = 1000  # several times a smooth lap's, and little to lose on an orbit that leaves
_REACH = 5.0  # widths of the window
_FAR_SHARES = np.array([2.0, 5.0, 15.0, 60.0, 300.0])  # where the window is only a guess
_SMALLEST = 1e-11  # of the window: the laps of a smaller cycle are lost in rounding
_NODE_LIKE = 10.0  # e-folds in a turn: orbits that close in faster are not seen to go round
_BEYOND_CYCLE = (3e-2, 3e-3, 3e-4, 3e-5)  # of its radius
_REFINEMENTS = 4
_APART = 0.998  # a ratio of radii
_SEMISTABLE = 1e-3  # the error in the logarithm of such a cycle's multiplier
_MOST_ITERATIONS = 40
_FAMILY = 3  # neighbouring closed orbits that show a family


@dataclass
class Lap:
    """From `radius` to `end` in `time`, which is negative for a lap backwards."""

    radius: float
    end: float
    time: float
    tolerance: float
    drift: float = field(init=False)  # positive where orbits move outwards as time goes on
    sign: int = field(init=False)  # of the drift, or 0 if that is within its error

    def __post_init__(self) -> None:
        self.drift = math.log(self.end / self.radius) * math.copysign(1.0, self.time)
        self.sign = 0 if abs(self.drift) < _NOISE * self.tolerance else 1 if self.drift > 0 else -1


class Ray:
    """From an equilibrium towards greater values of one variable. Radii are in working coordinates."""

    def __init__(self, found: FoundCycles, problem: Problem, centre: Floats, budget: Budget) -> None:
        self.problem = problem
        self.found, self.centre, self.units = found, centre, problem.units
        self.budget = budget
        self.has_jump = False  # the drift turned, but no lap closed there
        # Sizes, so that the ray of a logged variable leads away from its face in any orthant.
        state = problem.system.to_states(centre) * problem.system.signs
        top = np.where(problem.system.signs > 0, problem.window[:, 1], -problem.window[:, 0])
        room = (top - state) / problem.widths
        self.across, self.along = sorted(present_in(centre).tolist(), key=lambda i: room[i])
        shares = np.append(_SHARES, _FAR_SHARES if np.any(problem.open_ended) else [])
        offsets = shares * 1.02 * max(room[self.along], 0.05) * problem.widths[self.along]
        logged = problem.system.logged[self.along]
        self.radii = np.log1p(offsets / state[self.along]) if logged else offsets
        if logged and self.radii[0] > 1e-4:  # the equilibrium is far below the top of the window
            self.radii = np.concatenate([np.geomspace(1e-5, self.radii[0], 10)[:-1], self.radii])
        self.stepper = new_stepper(problem, _ROUGH)
        watch_bounds(self.stepper, escape_bounds(problem, _REACH))
        self.most_steps = {1: _LAP_STEPS, -1: _LAP_STEPS}  # steps for a rough lap, each way in time
        matrix = face_jacobian(problem, centre)
        self.growth = float(np.trace(matrix)) / 2
        turning = np.linalg.det(matrix) - self.growth**2
        self.period = 2 * math.pi / math.sqrt(turning) if turning > 0 else math.inf  # of the linearised flow
        self.radii = np.concatenate([self._inner_radii(), self.radii])

    def _inner_radii(self) -> list[float]:
        """Ever smaller ones, until the map is that of the linearised flow, inside which no cycle lies."""
        radius, linear = self.radii[0], self.growth * self.period
        radii: list[float] = []
        while radius > _SMALLEST * (self.units[self.along] + abs(self.centre[self.along])):
            lap = self.lap(radius, -1 if self.growth > 0 else 1)
            if (not abs(linear) < _NODE_LIKE and lap is None) or (
                lap and (not lap.sign or abs(lap.drift - linear) < abs(linear) / 2)
            ):
                break
            radius /= 4
            radii.insert(0, radius)
        return radii

    def linear_lap(self) -> list[Lap]:
        """The innermost one, from the eigenvalues: they show a drift that is too slight for any orbit to."""
        drift, radius = self.growth * self.period, float(self.radii[0]) / 4
        is_slight = _NOISE * _FINE / 10 < abs(drift) < _NOISE * _ROUGH
        return (
            [Lap(radius, radius * math.exp(drift), self.period, abs(drift) / _NOISE / 2)] if is_slight else []
        )

    def point(self, radius: float) -> Floats:
        point = self.centre.copy()
        point[self.along] += radius
        return point

    def lap(self, radius: float, direction: int) -> Lap | None:
        """Rough where that shows the drift well enough, and otherwise as fine as rounding allows."""
        most_steps = self.most_steps[direction]
        lap = self._run(radius, direction, _ROUGH, most_steps)
        # Orbits that get stuck, as at a pole, must not use up the work before the others are looked at.
        if lap:
            self.most_steps[direction] = min(max(most_steps, 4 * int(self.stepper.steps)), _LAP_STEPS)
        elif self.stepper.steps >= most_steps:
            self.most_steps[direction] = max(most_steps // 2, _FEWEST_LAP_STEPS)
        if lap and abs(lap.drift) < 10 * _NOISE * _ROUGH and not self._stiff():
            return self._run(radius, direction, _FINE, _LAP_STEPS) or lap
        return lap

    def lap_after(self, lap: Lap) -> Lap | None:
        """The next lap of the same orbit, with both as fine as rounding allows."""
        direction = 1 if lap.time > 0 else -1
        again = self._run(lap.radius, direction, _FINE, _FEW_FINE_STEPS)
        return again and self._run(again.end, direction, _FINE, _FEW_FINE_STEPS)

    def _stiff(self) -> bool:
        """Whether a fine lap would take too many steps."""
        return bool(self.stepper.steps > _LAP_STEPS / 12)

    def _run(self, radius: float, direction: int, tolerance: float, steps: int) -> Lap | None:
        n, stepper = len(self.centre), self.stepper
        size = min(radius / self.units[self.along], 1.0)
        offset = max(abs(self.centre[i]) / self.units[i] for i in (self.along, self.across))
        tolerance = max(tolerance, _ROUNDING * (offset + 0.1) / size)
        stepper.tolerance, stepper.max_steps = (
            tolerance,
            int(min(steps, self.budget.left / stepper.step_cost)),
        )
        stepper.absolute[:n], stepper.relative[:n] = size * self.units, 0.01 * size
        if not run_lap(
            stepper, self.point(radius), direction, self.centre, [self.along, self.across], self.units
        ):
            return None
        end = stepper.event_point[self.along] - self.centre[self.along]
        return Lap(radius, end, stepper.event_time, tolerance) if end > 0 else None


def search_ray(found: FoundCycles, problem: Problem, centre: Floats, budget: Budget) -> bool:
    """Add the cycles round an equilibrium, given in working coordinates, of which two are present.

    Return whether the map seemed to jump across its diagonal.
    """
    ray = Ray(found, problem, centre, budget)
    laps = _sample_map(ray)
    returning = [lap for lap in laps.values() if lap]
    if _shows_family(returning):
        found.closed_orbits = True
    clear = [lap for lap in [*ray.linear_lap(), *laps.values()] if lap is None or lap.sign]
    for inner, outer in pairwise(clear):
        if inner and outer and inner.sign != outer.sign:
            between = [lap for lap in returning if inner.radius < lap.radius < outer.radius]
            if not _shows_family(between):
                _solve_bracket(ray, inner, outer)
    for inner, outer in pairwise([*laps.values(), None]):
        if inner and inner.sign and not outer:
            _iterate_into_gap(ray, inner, 1)
        if outer and outer.sign and not inner:
            _iterate_into_gap(ray, outer, -1)
    for before, lap, after in zip(clear, clear[1:], clear[2:], strict=False):
        if before and lap and after and before.sign == lap.sign == after.sign:
            _split_dip(ray, before, lap, after)
    return ray.has_jump


def _shows_family(laps: list[Lap]) -> bool:
    """Laps close up next to a weak focus too, where the drift falls as a high power of the radius.

    There it rises out of the noise gradually, whereas a family ends at an edge or not at all.
    """
    run = 0
    for lap in laps:
        if lap.sign == 0:
            run += lap.tolerance < 100 * _FINE
        elif run >= _FAMILY and abs(lap.drift) > 1e4 * _NOISE * lap.tolerance:
            return True
        else:
            run = 0
    return run >= _FAMILY


def _sample_map(ray: Ray) -> dict[float, Lap | None]:
    """Laps by radius, in order, and closer together wherever the drift is least.

    Radii that another lap has already jumped are left out.
    """
    laps: dict[float, Lap | None] = {}
    jumps: list[tuple[float, float]] = []
    radii = np.roll(ray.radii, 1).tolist()
    for _ in range(_REFINEMENTS):
        for radius in radii:
            if not any(low < radius < high for low, high in jumps):
                lap = laps[radius] = ray.lap(radius, 1) or ray.lap(radius, -1)
                if lap and lap.sign:
                    jumps.append((min(radius, lap.end), max(radius, lap.end)))
        laps = dict(sorted(laps.items()))
        radii = _closer_radii([lap for lap in laps.values() if lap and lap.sign])
    return laps


def _closer_radii(laps: list[Lap]) -> list[float]:
    """Radii in the gaps that laps have not jumped, round each place where the drift dips or turns."""
    heights = [abs(lap.drift) for lap in laps]
    dips = [k for k in range(1, len(laps) - 1) if heights[k] <= min(heights[k - 1 : k + 2])]
    radii = []
    for k, (inner, outer) in enumerate(pairwise(laps)):
        low, high = max(inner.radius, inner.end), min(outer.radius, outer.end)
        if (inner.sign != outer.sign or any(k - 1 <= dip <= k + 2 for dip in dips)) and low < _APART * high:
            radii += [(2 * low + high) / 3, (low + 2 * high) / 3]
    return radii


def _solve_bracket(ray: Ray, inner: Lap, outer: Lap) -> None:
    """Find the cycle between two laps of opposite drift, going the way in time that it attracts."""
    direction = inner.sign
    low, high = inner.radius, outer.radius
    laps = [lap for lap in (inner, outer) if lap.time * direction > 0]
    for _ in range(_MOST_ITERATIONS):
        radius = _next_radius(laps, low, high)
        lap = ray.lap(radius, direction)
        side = lap or ray.lap(radius, -direction)
        if side is None:
            return
        if lap and _closes(lap, laps):
            _confirm(ray, lap)
            return
        laps += [lap] if lap else []
        low, high = (radius, high) if side.drift * direction > 0 else (low, radius)
        if high - low < 1e-9 * high:  # a jump in the map, at a saddle's separatrix or a tangency
            ray.has_jump = True
            return


def _next_radius(laps: list[Lap], low: float, high: float) -> float:
    """By the secant, or by the map itself, or else by halving."""
    guesses = [lap.end for lap in laps[-1:]]
    if len(laps) > 1 and (gain := (laps[-1].end - laps[-1].radius) - (laps[-2].end - laps[-2].radius)):
        a, b = laps[-2:]
        guesses = [
            b.radius - (b.end - b.radius) * (b.radius - a.radius) / gain,
            *guesses[: abs(b.drift) > 0.05],
        ]
    return next((guess for guess in guesses if low < guess < high), (low + high) / 2)


def _closes(lap: Lap, earlier: list[Lap]) -> bool:
    """Whether the lap is as near the cycle as Newton's method needs."""
    if abs(lap.drift) < 3 * lap.tolerance:
        return True
    return bool(earlier) and abs(lap.drift) < 1e-4 and abs(lap.radius / earlier[-1].radius - 1) < 1e-5


def _iterate_into_gap(ray: Ray, edge: Lap, outwards: int, most_cycles: int = 3) -> None:
    """Follow the map from the last radius that returns, into the stretch where none was seen to."""
    direction, radii = edge.sign * outwards, ray.radii
    laps = [edge] if edge.time * direction > 0 else []
    radius, beyond = laps[0].end if laps else edge.radius, None
    for _ in range(_MOST_ITERATIONS // 2):
        lap = ray.lap(radius, direction)
        if lap is None and laps and radius != laps[-1].end:  # the secant has overshot a separatrix
            lap = ray.lap(laps[-1].end, direction)
        if lap is None and laps:  # or a rough lap's error has, for a cycle may hug the separatrix
            lap = ray.lap_after(laps[-1])
        if lap is None or not radii[0] < lap.end < 30 * radii[-1]:
            break
        if lap.sign == -edge.sign:
            _solve_bracket(ray, *sorted((edge, lap), key=lambda lap: lap.radius))
            beyond = lap
            break
        if _closes(lap, laps):
            _confirm(ray, lap)
            beyond = _lap_beyond(ray, lap.end, outwards, -edge.sign)
            break
        # Where the map creeps, each stride may be a few times the last, rather than a few laps.
        stride = max(lap.end - lap.radius, lap.radius - laps[-1].radius if laps else 0.0, key=abs)
        laps.append(lap)
        radius = _next_radius(laps, *sorted((lap.radius, lap.radius + 4 * stride)))
    else:  # laps that still close in may have a cycle ahead of them; one that slides is left to the orbits
        ray.found.doubtful |= abs(laps[-1].drift) < abs(laps[-2].drift) and not ray.problem.system.may_jump
    if beyond and most_cycles > 1:  # another may lie between that cycle and the separatrix
        _iterate_into_gap(ray, beyond, outwards, most_cycles - 1)


def _lap_beyond(ray: Ray, radius: float, outwards: int, sign: int) -> Lap | None:
    """One on the far side of a cycle that still drifts as orbits next to the cycle do."""
    laps = (ray.lap(radius * (1 + outwards * gap), sign * outwards) for gap in _BEYOND_CYCLE)
    return next((lap for lap in laps if lap and lap.sign == sign), None)


def _split_dip(ray: Ray, before: Lap, lap: Lap, after: Lap) -> None:
    """Where the drift dips towards 0 and recovers, two cycles may lie closer together than the radii."""
    if not abs(lap.drift) < min(abs(before.drift), abs(after.drift)) - _NOISE * lap.tolerance:
        return
    seen = [lap]

    def height(radius: float) -> float:
        if seen[-1].sign != -lap.sign and (new := ray.lap(radius, 1 if lap.time > 0 else -1)):
            seen.append(new)
        return seen[-1].drift * lap.sign

    options = {"xatol": 1e-5 * lap.radius, "maxiter": 16}
    minimize_scalar(height, bounds=(before.radius, after.radius), method="bounded", options=options)
    lowest = min(seen, key=lambda other: other.drift * lap.sign)
    if lowest.sign == -lap.sign:
        _solve_bracket(ray, before, lowest)
        _solve_bracket(ray, lowest, after)
    elif lowest.sign == 0:  # the two are one
        _confirm(ray, lowest, _SEMISTABLE)


def _confirm(ray: Ray, lap: Lap, error: float = 0.0) -> None:
    found, point = ray.found, ray.point(lap.end)
    size = min(lap.radius / ray.units[ray.along], 1.0)
    solved = found.solve(trace_orbit(ray.problem, point, lap.time, max(_ROUGH * size, 1e-13)))
    if solved is None and lap.tolerance < _ROUGH and not found.closed_orbits:  # as close by a saddle
        solved = found.solve(trace_orbit(ray.problem, point, lap.time, max(lap.tolerance * size, 1e-13)))
    limit_cycle = solved and abs(solved.multipliers.tangent[0]) > solved.multipliers.error
    if found.closed_orbits and not limit_cycle:  # rough laps round one of the family
        return
    if not (solved and found.add(solved, error)):
        found.doubtful = True
