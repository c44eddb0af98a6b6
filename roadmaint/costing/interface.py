"""All that scheduling knows about costs."""

from collections.abc import Collection, Iterable, Mapping, Sequence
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

    def basis(self, pieces: int) -> "Basis":
        """What a stage's delay is made of."""


class HourlyCosts(StageCosts, Protocol):
    """Costs that are not sums of others."""

    def likely_interactions(self, keys: Sequence[StageKey], *, deadline: Deadline) -> Floats:
        """Cost single works, and guess from them how each pair interacts: by guess, work, work."""


class Layer(NamedTuple):
    """The hours of a stage that have one demand."""

    factor: float
    matrix: int
    shared: Floats  # by kind of stage, shift and shift: the weight of the hours that both work

    def traffic(self, stage_factor: float) -> Traffic:
        return Traffic(self.factor * stage_factor, matrix=self.matrix)


class Basis(NamedTuple):
    """In each layer, a piece is at work for the hours of its shift, as one member of `costs`."""

    costs: HourlyCosts
    member: Ints  # by piece
    shift: Ints  # by piece
    layers: list[Layer]

    @classmethod
    def plain(cls, costs: HourlyCosts, pieces: int) -> "Basis":
        member = np.arange(pieces, dtype=np.int32)
        return cls(costs, member, np.zeros_like(member), [Layer(1.0, 0, np.ones((1, 1, 1)))])
