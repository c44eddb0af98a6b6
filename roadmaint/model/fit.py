"""How well a model's flows fit counts, in the field's terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from roadmaint.model.arrays import Floats
from roadmaint.model.descriptions import place
from roadmaint.model.network import Network

GOOD_GEH = 5


class Count(NamedTuple):
    links: tuple[int, ...]  # one, or both directions together
    vehicle: int | None  # None: all classes
    value: float
    in_cars: bool  # passenger cars, not vehicles


@dataclass(frozen=True)
class Site:
    """One count beside the model's flow."""

    link: str
    place: str
    vehicle_class: str | None
    count: float
    flow: float
    geh: float  # of the hourly figures


@dataclass(frozen=True)
class Fit:
    """`r_squared` is the squared correlation, and `slope` that of flow on count through zero."""

    geh_under_5: float  # the share of sites
    percent_rmse: float
    r_squared: float | None  # None where the counts or flows are all alike
    slope: float
    total_count: float
    total_flow: float
    sites: tuple[Site, ...]  # the worst first

    @classmethod
    def of(cls, counts: Sequence[Count], network: Network, vehicles: Floats) -> "Fit":
        """`vehicles` is by class and link."""

        def modelled(each: Count) -> float:
            flows = vehicles[:, list(each.links)].sum(axis=1) * (network.pce if each.in_cars else 1)
            return float(flows.sum() if each.vehicle is None else flows[each.vehicle])

        count, flow = np.array([(each.value, modelled(each)) for each in counts]).T
        geh = np.sqrt(
            2 * (flow - count) ** 2 / (flow + count).clip(1e-300) / network.week.demand_hours
        )
        sites = (
            Site(
                network.links.ids[each.links[0]],
                place(each.links, network),
                None if each.vehicle is None else network.classes[each.vehicle].name,
                each.value,
                own,
                error,
            )
            for each, own, error in zip(counts, flow.tolist(), geh.tolist(), strict=True)
        )
        return cls(
            float((geh < GOOD_GEH).mean()),
            float(100 * np.sqrt(((flow - count) ** 2).mean()) / count.mean()),
            float(np.corrcoef(count, flow)[0, 1] ** 2) if np.ptp(count) and np.ptp(flow) else None,
            float(flow @ count / (count @ count)),
            float(count.sum()),
            float(flow.sum()),
            tuple(sorted(sites, key=lambda site: -site.geh)),
        )
