"""All that scheduling knows about costs."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Protocol

from roadmaint.deadline import Deadline
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import StageKey


class Allowed(Protocol):
    """Which sets of works may be a stage at all."""

    @property
    def listed(self) -> Collection[int] | None:
        """The only sets that are allowed, where costs come from a table."""

    def obstacle(self, works: int) -> int:
        """A least subset that rules out `works` and all else that holds it; 0 if there is none."""


class StageCosts(Allowed, Protocol):
    """Costs sets of works on request, and remembers them."""

    @property
    def known(self) -> dict[StageKey, float]:
        """The true costs so far, oldest first. A set that is not allowed is absent or infinite."""

    @property
    def precision(self) -> float:
        """The share of a stage's cost below which a difference may be noise."""

    @property
    def floors_hold_for_supersets(self) -> bool:
        """Whether a set's floor is also a floor for every set that holds it."""

    def cost(
        self, keys: Iterable[StageKey], *, deadline: Deadline | None = None, task: str = ""
    ) -> bool:
        """Add the keys to `known`, and say whether the deadline left time for them all."""

    def unsolved(self, keys: Iterable[StageKey]) -> list[StageKey]:
        """The keys that `cost` would have to solve. It adds the rest to `known`."""

    def time(self, key: StageKey) -> None:
        """Solve a set, known or not, to give `seconds_for` something to go by."""

    def seconds_for(self, sets: int) -> float:
        """How long that many more sets would take, going by those solved so far."""

    def floors(self, keys: Iterable[StageKey], *, deadline: Deadline) -> Mapping[StageKey, float]:
        """For as many keys as time allows: a cost that it can't be under."""

    def likely_interactions(self, keys: Sequence[StageKey], *, deadline: Deadline) -> Floats:
        """Cost single works, and guess from them how each pair interacts: by guess, work, work."""
