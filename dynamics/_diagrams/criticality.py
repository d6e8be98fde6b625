"""Whether the cycle born at a Hopf point is stable."""

from dynamics._arrays import Floats
from dynamics._diagrams.region import Region
from dynamics._diagrams.result import Criticality
from dynamics._equilibria.normal_form import first_lyapunov


def lyapunov_at(region: Region, point: Floats) -> tuple[float, float]:
    return first_lyapunov(region.problem_at(point), point[: region.size])


def criticality_at(region: Region, point: Floats) -> Criticality | None:
    """None where the first Lyapunov coefficient cannot be told from 0."""
    coefficient, error = lyapunov_at(region, point)
    if abs(coefficient) <= error:
        return None
    return Criticality.SUPERCRITICAL if coefficient < 0 else Criticality.SUBCRITICAL
