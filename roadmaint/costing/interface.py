"""All that scheduling knows about costs."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from roadmaint.deadline import Deadline
from roadmaint.model.arrays import Floats, Ints
from roadmaint.model.sets import USUAL, StageKey, Traffic


class Allowed(Protocol):
    """Which sets of works may be a stage at all."""

    @property
    def listed(self) -> Collection[int] | None:
        """The only sets that are allowed, where costs come from a table."""

    def obstacle(self, works: int, traffic: Traffic = USUAL) -> int:
        """A least subset that rules out all that hold it, in such a stage; 0 if there is none."""


class StageCosts(Allowed, Protocol):
    """Costs sets of works on request, and remembers them."""

    @property
    def known(self) -> dict[StageKey, float]:
        """The true costs so far, oldest first. A set that is not allowed is absent or infinite."""

    @property
    def precision(self) -> float:
        """The share of a stage's cost below which a difference may be noise."""

    @property
    def missed_gap(self) -> float:
        """The loosest gap at which an equilibrium would go no further; 0 if none fell short."""

    @property
    def floors_hold_for_supersets(self) -> bool:
        """Whether a set's floor is also a floor for every set that holds it."""

    def cost(
        self, keys: Iterable[StageKey], *, deadline: Deadline | None = None, task: str = ""
    ) -> bool:
        """Add the keys to `known`, and say whether the deadline left time for them all."""

    def split(self, key: StageKey) -> Floats:
        """A known cost by class of vehicle, in plain vehicle time. `known` may weigh them."""

    def screen(self, error: float) -> None:
        """From now on, a cost may be out by this much. With 0, those that may be are forgotten."""

    def unsolved(self, keys: Iterable[StageKey]) -> list[StageKey]:
        """The keys that `cost` would have to solve. It adds the rest to `known`."""

    def time(self, key: StageKey) -> None:
        """Solve a set, known or not, to give `seconds_for` something to go by."""

    def seconds_for(self, sets: int) -> float:
        """How long that many more sets would take, going by those solved so far."""

    def seconds_to_cost(self, keys: Iterable[StageKey]) -> float:
        """The same for these very sets, which may have much in common."""

    def floors(self, keys: Iterable[StageKey], *, deadline: Deadline) -> Mapping[StageKey, float]:
        """For as many keys as time allows: a cost that it can't be under."""

    def basis(self, pieces: Sequence[Sequence[int]]) -> "Basis":
        """What a stage's delay is made of, given the pieces that each weekday's stages may have."""


class HourlyCosts(StageCosts, Protocol):
    """Costs that are not sums of others."""

    def likely_interactions(self, keys: Sequence[StageKey], *, deadline: Deadline) -> Floats:
        """Cost single works, and guess from them how each pair interacts: by guess, work, work."""


class Layer(NamedTuple):
    """The hours of the week that have one demand."""

    factor: float
    matrix: int

    def traffic(self, day_factor: float) -> Traffic:
        return Traffic(self.factor * day_factor, matrix=self.matrix)


class Overlaps(NamedTuple):
    """The parts of some pieces, one for each phase at work, and the hours that they share."""

    owner: Ints  # by part: its piece's place among those pieces
    member: Ints  # by part: what it is in the sets of hourly costs
    times: Ints  # by part: its row and column in `shared`
    shared: Floats  # by layer, times and times: the weight of the hours in which both work


class Basis(NamedTuple):
    """In each layer, a part of a piece is at work for its times, as one member of `costs`."""

    costs: HourlyCosts
    members: int
    layers: list[Layer]
    overlaps: list[Overlaps]  # by weekday
    day_factors: Callable[[Traffic], list[float]]  # of a stage

    @classmethod
    def plain(cls, costs: HourlyCosts, pieces: Sequence[Sequence[int]]) -> "Basis":
        """Each piece is a member, for the whole stage."""
        member = np.array(pieces[0], dtype=np.int32)
        owner = np.arange(len(member), dtype=np.int32)
        overlaps = Overlaps(owner, member, np.zeros_like(member), np.ones((1, 1, 1)))
        return cls(costs, max(pieces[0]) + 1, [Layer(1.0, 0)], [overlaps], lambda t: [t.factor])
