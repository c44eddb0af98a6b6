"""Every route of every trip, for the model that needs them all."""

from collections.abc import Iterator

from roadmaint.errors import InputError
from roadmaint.model.network import Network
from roadmaint.model.reachability import RoadGraph

Path = tuple[int, ...]  # positions in Network.links

MOST_PATHS = 500  # each is a binary variable under a big M
_MOST_STEPS = 1_000_000  # a search can wander for ever among dead ends, and find few paths


def all_paths(network: Network) -> list[list[Path]]:
    """By demand pair: its paths without loops. None passes through a centroid."""
    demand = network.demand
    if len(demand) > MOST_PATHS:
        raise _too_many(f"has {len(demand):,} origin-destination pairs, each with a path or more")
    search = _Search(RoadGraph(network))
    found: list[list[Path]] = []
    count = 0
    for origin, destination in zip(demand.origin, demand.destination, strict=True):
        found.append([])
        for path in search.paths(int(origin), int(destination)):
            found[-1].append(path)
            count += 1
            if count > MOST_PATHS:
                raise _too_many("has more")
    return found


class _Search:
    """Depth first. igraph's own listing tells no parallel links apart, and has no step limit."""

    def __init__(self, roads: RoadGraph) -> None:
        self._roads = roads
        self._leaving: list[list[int]] = roads.graph.get_inclist("out")
        self._head: list[int] = roads.head.tolist()
        self._steps = 0

    def paths(self, origin: int, destination: int) -> Iterator[Path]:
        end = int(self._roads.arrival[destination])
        free = set(self._roads.graph.subcomponent(end, "in")) - {origin}
        path: list[int] = []
        choices = [iter(self._leaving[origin])]
        while choices:
            self._steps += 1
            if self._steps > _MOST_STEPS:
                raise _too_many("is too large to list them")
            link = next(choices[-1], None)
            if link is None:
                choices.pop()
                if path:
                    free.add(self._head[path.pop()])
            elif self._head[link] == end:
                yield (*path, link)
            elif self._head[link] in free:
                free.remove(self._head[link])
                path.append(link)
                choices.append(iter(self._leaving[self._head[link]]))


def _too_many(finding: str) -> InputError:
    return InputError(
        f"--method milp needs a binary variable for every path of every trip, and takes at most "
        f"{MOST_PATHS} paths. This network {finding}. Use --method auto or so-relaxation."
    )
