"""What a command finds in the store before it runs."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Generic

import numpy as np

from roadmaint.engine.connection import open_store
from roadmaint.engine.costs import require_works, values_of_time
from roadmaint.engine.limits import limits_of
from roadmaint.engine.replanning import Call, inheriting, limits_in, moves_not_taken, rebooked
from roadmaint.errors import InputError
from roadmaint.model.limits import Limits
from roadmaint.model.plan import Plan
from roadmaint.model.works import Work
from roadmaint.store import Store, StoredNetwork


@dataclass(frozen=True)
class Setting(Generic[Call]):
    """The call holds what it takes from an earlier plan."""

    store: Store
    stored: StoredNetwork
    call: Call
    earlier: Plan | None
    began: float

    def problem(self, usual: Limits | None = None) -> tuple[Sequence[Work], Limits]:
        """The works with their bookings, and the limits."""
        works, earlier = self.stored.works, self.earlier
        usual = limits_in(earlier, self.call.progress) if earlier else usual
        limits = limits_of(self.call, works, self.stored.network, usual)
        if earlier and (reminder := moves_not_taken(works, earlier)):
            self.call.progress.note(reminder)
        return rebooked(works, earlier, limits) if earlier else works, limits


@contextmanager
def opened(call: Call) -> Iterator[Setting[Call]]:
    """Pull the network, having made sure that the plan's name is free."""
    began = time.monotonic()
    with open_store(call.progress) as store:
        if call.name is not None:
            store.check_plan_name(call.name, replace=call.replace)
        earlier = None if call.from_plan is None else store.read_plan(call.from_plan)
        call = inheriting(call, earlier) if earlier else call
        stored = store.pull(call.network)
        classes, demand = stored.network.classes, stored.network.demand
        if call.value_of_time is None and {c.value_of_time is None for c in classes} == {False}:
            trips = demand.by_class(demand.trips, len(classes))
            mean = np.average(values_of_time(classes, 0), weights=trips)
            call = replace(call, value_of_time=float(mean))
        if call.objective == "money" and not call.value_of_time:
            raise InputError(
                "--objective money needs --value-of-time, the money for a vehicle-hour, above 0. "
                "The US Department of Transportation's was $17.80 for a person-hour in 2022."
            )
        require_works(stored)
        yield Setting(store, stored, call, earlier, began)
