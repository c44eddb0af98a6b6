"""What is known of a solved set of works, and worth keeping between runs."""

from typing import NamedTuple


class CostedSet(NamedTuple):
    """An equilibrium's totals. Stranded trips are in the cost only if they passed closures."""

    total_cost: float
    stranded_trips: float
    relative_gap: float
    absolute_gap: float
    by_class: tuple[float, ...] = ()  # each class's cost, and then each one's stranded trips


class Effects(NamedTuple):
    """Where a set of works is felt most, against the open network. The largest come first."""

    links: tuple[int, ...]  # positions in Network.links
    flow_changes: tuple[float, ...]
    origins: tuple[int, ...]  # positions in Network.nodes, of the pairs that lose most time
    destinations: tuple[int, ...]
    trips: tuple[float, ...]
    extra_times: tuple[float, ...]  # for one trip
    jammed: tuple[int, ...] = ()  # links that the works drive far past their capacity
    slowings: tuple[float, ...] = ()  # their times, as multiples of those at free flow
    vehicles: tuple[int, ...] = ()  # the classes of the pairs that lose most, where there are any
