"""Work is counted, never timed, so that a result does not depend on how busy the machine is."""

from dataclasses import dataclass

CALL = 40  # the Python round one call of a kernel


@dataclass
class Budget:
    """A unit is about a microsecond of one core."""

    limit: float
    spent: float = 0.0

    @property
    def left(self) -> float:
        return self.limit - self.spent

    @property
    def exhausted(self) -> bool:
        return bool(self.spent >= self.limit)

    def charge_intervals(self, count: int, size: int) -> None:
        """For one collocation matrix an interval, in `size` variables."""
        self.spent += 2 * CALL + count * (1.0 + 0.5 * size**2 + 0.07 * size**3)

    def charge_steps(self, count: int, size: int) -> None:
        self.spent += CALL / 2 + count * _step_cost(size)

    def steps_left(self, size: int) -> int:
        return max(int(self.left / _step_cost(size)), 0)


def _step_cost(size: int) -> float:
    return 0.3 + 0.3 * size
