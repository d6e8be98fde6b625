"""The equilibria of a diagram in one parameter."""

from dynamics._arrays import Floats
from dynamics._diagrams.criticality import criticality_at
from dynamics._diagrams.cursor import MOST_STARTS, Cursor
from dynamics._diagrams.marks import is_news
from dynamics._diagrams.region import Region
from dynamics._diagrams.result import Bifurcation, Branch, Diagram, SpecialPoint
from dynamics._diagrams.stretches import cut_into_stretches
from dynamics._diagrams.survey import Explored, Ledger, Survey
from dynamics._equilibria.classify import classify
from dynamics._stability import Stability

LEVELS = 20
LEVELS_WHEN_LARGE = 8
LARGE = 5  # variables


class BranchDrawer:
    """Call `step` until `done`. All of its memory is in the cursor, which it updates."""

    def __init__(self, region: Region, cursor: Cursor, ledger: Ledger) -> None:
        self.region, self.cursor, self.ledger = region, cursor, ledger
        self.survey = Survey(
            region, LEVELS if region.size < LARGE else LEVELS_WHEN_LARGE, cursor.search, ledger
        )

    @property
    def done(self) -> bool:
        return self.survey.done

    @property
    def progress(self) -> float:
        return self.survey.progress

    def step(self) -> Diagram | None:
        explored = self.survey.step()
        if explored is None:
            return None
        points = self._new_points(explored)
        self.cursor.starts += [point for point in points if point.kind is Bifurcation.HOPF]
        del self.cursor.starts[MOST_STARTS:]
        return Diagram(branches=self._branches(explored), points=points)

    def _stability(self, point: Floats) -> Stability:
        self.ledger.work += 1200
        return classify(self.region.problem_at(point), point[: self.region.size]).stability

    def _branches(self, explored: Explored) -> list[Branch]:
        cuts = [(event.place, event.point) for event in explored.events]
        branches = []
        for stretch in cut_into_stretches(explored.path, cuts, self._stability):
            parameters, state = self.region.series(stretch.points)
            branches.append(
                Branch(stability=stretch.label, parameters=parameters, state=state, ending=stretch.ending)
            )
        return branches

    def _new_points(self, explored: Explored) -> list[SpecialPoint]:
        region, points = self.region, []
        for event in explored.events:
            if event.kind and is_news(region, self.cursor.reported, event.point, event.kind):
                sense = criticality_at(region, event.point) if event.kind is Bifurcation.HOPF else None
                points.append(region.special(event.kind, event.point, sense))
        return points
