"""Costed sets that outlive a run, named by what they are rather than by which works made them."""

import hashlib
from collections.abc import Iterable, Mapping
from typing import Protocol

import numpy as np

from roadmaint.equilibrium.passing import Closures
from roadmaint.model.costed import CostedSet, Effects
from roadmaint.model.network import Network
from roadmaint.model.works import Restriction


class SetCache(Protocol):
    """Where the sets of one network are kept, by digest."""

    def costs(self) -> Mapping[str, CostedSet]:
        """All that are kept; of several with one digest, the most precise."""

    def keep_costs(self, costs: Mapping[str, CostedSet]) -> None: ...

    def effects(self, digests: Iterable[str]) -> Mapping[str, Effects]: ...

    def keep_effects(self, effects: Mapping[str, Effects]) -> None: ...


def network_digest(network: Network) -> str:
    """Covers all that an equilibrium depends on. Names and coordinates are left out."""
    links, demand, turns = network.links, network.demand, network.turns
    digest = hashlib.sha256()
    for values in (
        *(network.nodes.through, links.tail, links.head, links.capacity, links.free_flow_time),
        *(links.b, links.power, network.fixed_cost),
        *(demand.origin, demand.destination, demand.trips),
    ):
        digest.update(b"%d:" % len(values) + np.asarray(values, dtype="<f8").tobytes())
    if network.classes or links.vdfs or len(turns):
        digest.update(repr((links.vdfs, [(c.name, c.pce) for c in network.classes])).encode())
        for column in (links.barred, demand.vehicle, *vars(turns).values()):
            digest.update(b":" + (b"" if column is None else column.tobytes()))
    return digest.hexdigest()


def set_digest(restrictions: Iterable[Restriction], factor: float, *, system_optimum: bool) -> str:
    """Restrictions must be combined, so that equal sets list them alike."""
    numbers, bans = [float(system_optimum), factor], ""
    for restriction in restrictions:
        numbers += restriction.link, restriction.capacity_factor, restriction.extra_time
        if restriction.closed_to or restriction.banned_turns:
            bans += repr((restriction.link, restriction.closed_to, restriction.banned_turns))
    return hashlib.sha256(np.array(numbers, dtype="<f8").tobytes() + bans.encode()).hexdigest()[:24]


def passing_digest(digest: str, closures: Closures) -> str:
    """Of a set whose cut-off trips pass these closures. It is never that of another kind of set."""
    parts = [digest, *(set_digest(some, 1.0, system_optimum=False) for some in closures)]
    return "passing:" + hashlib.sha256(" ".join(parts).encode()).hexdigest()[:24]
