"""What each analysis takes: a system, values for its parameters, and where to look."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dynamics._arrays import Flags, Floats
from dynamics._model import Model, Range
from dynamics._symbolic import TIME, ZERO, substitute, symbols_in
from dynamics._system import System, per_system, system_of

_WIDE = 1000.0  # windows: how far a search goes on beyond one that was only chosen for it


@per_system
def _is_unforced(system: System, zeros: tuple[bool, ...]) -> bool:
    """Whether t drops out of the equations once these parameters are 0."""
    silenced = {name: ZERO for name, is_zero in zip(system.parameter_symbols, zeros, strict=True) if is_zero}
    return TIME not in symbols_in(substitute(system.rate_nodes, silenced))


@per_system
def _without_time(system: System) -> System:
    unforced = system.with_rates(substitute(system.rate_nodes, {TIME: ZERO}))
    unforced.forced = system
    return unforced


@dataclass(frozen=True, eq=False)
class Problem:
    """A system, values for its parameters, of shape (m,), and a window, of shape (n, 2).

    The window sets the scale of each variable, and results count only inside it. But where `open_ended`
    marks a variable, nobody asked for its range, and results count far beyond that too: see `domain`.
    """

    system: System
    parameters: Floats
    window: Floats
    open_ended: Flags | bool = False

    @staticmethod
    def of(model: Model) -> Problem:
        """At the model's own values and ranges. A variable with no range is looked for in [-10, 10]."""
        window = [variable.range or (-10.0, 10.0) for variable in model.variables]
        values = [parameter.value for parameter in model.parameters]
        return Problem(system_of(model), np.array(values, float), np.array(window, float)).varying(())

    @cached_property
    def widths(self) -> Floats:
        return self.window[:, 1] - self.window[:, 0]

    @property
    def domain(self) -> Floats:
        """Where results count, of shape (n, 2)."""
        return self.window + np.outer(_WIDE * self.open_ended * self.widths, [-1, 1])

    @property
    def sizes(self) -> Floats:
        """The greatest size of each variable in the window."""
        return np.abs(self.window).max(axis=1)

    @property
    def units(self) -> Floats:
        """A large change in each working coordinate: the window's width, or 1 in a logarithm."""
        return np.where(self.system.logged, 1.0, self.widths)

    @property
    def values(self) -> dict[str, float]:
        return dict(zip(self.system.parameter_names, self.parameters.tolist(), strict=True))

    @property
    def ranges(self) -> dict[str, Range]:
        pairs = zip(self.system.names, self.window.tolist(), strict=True)
        return {name: (low, high) for name, (low, high) in pairs}

    def state_at(self, shares: ArrayLike) -> Floats:
        """The state at these shares of the window. For a logged variable, that is of its larger side."""
        low, high = self.window.T
        upper, lower = self.system.logged & (high >= -1.5 * low), self.system.logged & (-low >= 1.5 * high)
        low = np.where(upper | self.system.is_population, np.maximum(low, 0.0), low)
        high = np.where(lower & ~self.system.is_population, np.minimum(high, 0.0), np.maximum(high, low))
        return low + np.asarray(shares) * (high - low)

    def varying(self, names: Collection[str]) -> Problem:
        """With no t in its system if the forcing has amplitude 0, whatever values these parameters take."""
        typed = self.system.as_typed
        if typed.autonomous:
            return self
        zeros = tuple(value == 0 and name not in names for name, value in self.values.items())
        return replace(self, system=_without_time(typed) if _is_unforced(typed, zeros) else typed)

    def in_orthant(self, state: ArrayLike) -> Problem:
        return Problem(self.system.in_orthant(state), self.parameters, self.window, self.open_ended)

    def with_values(self, values: Mapping[str, float]) -> Problem:
        return self.with_parameters([*map(self.system.parameter_index, values)], [*values.values()]).varying(
            ()
        )

    def with_parameters(self, indices: Sequence[int], values: ArrayLike) -> Problem:
        """For parameters that the problem is `varying`."""
        parameters = self.parameters.copy()
        parameters[list(indices)] = values
        return Problem(self.system, parameters, self.window, self.open_ended)

    def with_window(self, ranges: Mapping[str, Range]) -> Problem:
        window = self.window.copy()
        for name, ends in ranges.items():
            window[self.system.names.index(name)] = ends
        return replace(self, window=window)
