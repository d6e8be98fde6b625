"""What is known of a model's equilibria."""

from dataclasses import dataclass
from enum import StrEnum

from dynamics._arrays import Complexes, Floats
from dynamics._stability import Stability


class Kind(StrEnum):
    """A *weak* kind looks like its namesake, but owes that to terms beyond the linear ones."""

    SINK = "sink"
    SOURCE = "source"
    SEMI_STABLE = "semi-stable"
    NODE = "node"
    STAR = "star"
    DEGENERATE_NODE = "degenerate node"
    FOCUS = "focus"
    FOCUS_NODE = "focus-node"
    SADDLE = "saddle"
    SADDLE_FOCUS = "saddle-focus"
    CENTRE = "centre"
    SADDLE_NODE = "saddle-node"
    CUSP = "cusp"
    WEAK_NODE = "weak node"
    WEAK_SADDLE = "weak saddle"
    WEAK_FOCUS = "weak focus"
    NON_HYPERBOLIC = "non-hyperbolic"
    NON_SMOOTH = "non-smooth"


_TELLS_STABILITY = (Kind.SINK, Kind.SOURCE, Kind.SADDLE, Kind.SADDLE_FOCUS, Kind.WEAK_SADDLE, Kind.CENTRE)


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A state of shape (n,), its eigenvalues with the largest real part first, and eigenvectors in columns.

    A real or imaginary part that cannot be told from 0 is exactly 0. A non-smooth point has no Jacobian:
    its eigenvalues are those of one side, or 0 where a slope is infinite.
    `saddle_index` is Shilnikov's ratio for a saddle-focus: the real part of the leading complex pair
    over the leading real eigenvalue on the other side, both in size.
    """

    state: Floats
    eigenvalues: Complexes
    eigenvectors: Complexes
    kind: Kind
    stability: Stability
    saddle_index: float | None = None

    @property
    def label(self) -> str:
        """As a textbook would say it: "stable focus", "saddle"."""
        if self.kind in _TELLS_STABILITY:
            return self.kind.value
        if self.kind in (Kind.NON_HYPERBOLIC, Kind.NON_SMOOTH):
            return f"{self.kind}, {self.stability}"
        if self.kind in (Kind.SEMI_STABLE, Kind.SADDLE_NODE):
            return f"{self.kind}, stable from the positive side" if self.is_stable else self.kind.value
        return f"{self.stability} {self.kind}"

    @property
    def is_stable(self) -> bool:
        return self.stability is Stability.STABLE


@dataclass(frozen=True, eq=False)
class Equilibria:
    """Isolated points in the order of their coordinates, and curves of equilibria, each of shape (k, n).

    `complete` says that the points are proved to be all that the window holds. `surface` says that
    equilibria also fill a set of two or more dimensions, which is not listed.
    """

    points: tuple[Equilibrium, ...]
    curves: tuple[Floats, ...]
    complete: bool
    surface: bool = False
