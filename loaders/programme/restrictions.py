"""Read what each row of a works file does, and to which links."""

import math
from collections import defaultdict

from roadmaint.loaders.places.compass import BOTH, bearing, direction_of, turn
from roadmaint.loaders.programme.severity import Severities
from roadmaint.loaders.tables.cells import yes_or_no
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import REVERSE, Network
from roadmaint.model.works import Restriction
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote, quoted

_AGAINST = 120  # degrees between a link and the direction that its row names


class LinkFinder:
    """Looks links up by id or by their ends, raising ValueError with the reason if it cannot."""

    def __init__(self, network: Network) -> None:
        links, nodes = network.links, network.nodes.ids
        self._ids = links.ids
        self._nodes = set(nodes)
        self._by_id = {link: position for position, link in enumerate(links.ids)}
        self._ends = [
            (nodes[tail], nodes[head])
            for tail, head in zip(links.tail.tolist(), links.head.tolist(), strict=True)
        ]
        self._by_ends: dict[tuple[str, str], list[int]] = defaultdict(list)
        for position, ends in enumerate(self._ends):
            self._by_ends[ends].append(position)

    def find(self, link_id: str, tail: str, head: str) -> int:
        if link_id:
            return self._with_id(link_id, tail, head)
        if not (tail and head):
            raise ValueError("no link is named; give link_id, or both from_node and to_node")
        found = self._by_ends.get((tail, head), [])
        pair = f"{tail} → {head}"
        if len(found) > 1:
            raise ValueError(
                f"{pair} has parallel links ({self._listed(found)}); choose one with link_id"
            )
        if found:
            return found[0]
        for node in (tail, head):
            if node not in self._nodes:
                raise ValueError(f"unknown link {pair}: the network has no node {quote(node)}")
        hint = f"; there is only {head} → {tail}" if (head, tail) in self._by_ends else ""
        raise ValueError(f"unknown link {pair}{hint}")

    def opposite(self, link: int) -> int:
        tail, head = self._ends[link]
        found = self._by_ends.get((head, tail), [])
        road = self._ids[link].removesuffix(REVERSE)
        found = [each for each in found if self._ids[each].removesuffix(REVERSE) == road] or found
        if not found:
            raise ValueError(
                f"both_directions is set, but there is no link {head} → {tail}; set it to no"
            )
        if len(found) > 1:
            raise ValueError(
                f"both_directions is set, but {head} → {tail} has parallel links "
                f"({self._listed(found)}); give each direction a row with its link_id"
            )
        return found[0]

    def _with_id(self, link_id: str, tail: str, head: str) -> int:
        if link_id not in self._by_id:
            raise ValueError(f"unknown link: the network has no link_id {quote(link_id)}")
        link = self._by_id[link_id]
        start, end = self._ends[link]
        if (tail, head) == (end, start) and link_id + REVERSE in self._by_id:
            return self._by_id[link_id + REVERSE]
        if tail not in ("", start) or head not in ("", end):
            raise ValueError(f"link {quote(link_id)} runs {start} → {end}, not {tail} → {head}")
        return link

    def _listed(self, links: list[int]) -> str:
        return quoted([self._ids[link] for link in links])


def read_restrictions(
    table: Table,
    network: Network,
    places: list[tuple[str, str, str]],
    work_ids: list[str],
    options: LoadOptions,
    notes: Notes,
) -> list[tuple[Restriction, ...]]:
    """Each row's restrictions, given its link id and end nodes. A bad row has none."""
    finder, severities = LinkFinder(network), Severities(table, network, options, notes)
    both = table.parsed("both_directions", both_or_not)
    directions = table.parsed("direction", direction_of)
    extras = table.times("extra_time", network.time_unit, notes)
    table.reject(extras == math.inf, lambda _: "extra_time is too large")
    restrictions = []
    for row, extra in enumerate(extras.tolist()):
        slowed, direction = not math.isnan(extra), directions[row]
        try:
            links = [finder.find(*places[row])]
            if both[row] is not None and direction is not None and both[row] != (direction == BOTH):
                raise ValueError("direction and both_directions disagree; mend one")
            if both[row] or direction == BOTH:
                links.append(finder.opposite(links[0]))
            elif isinstance(direction, float) and _runs_against(network, links[0], direction):
                raise ValueError(
                    f"link {quote(network.links.ids[links[0]])} runs against its direction, "
                    f"{quote(table.cell('direction', row))}; name the link that runs that way"
                )
            factors = [severities.factor(row, link, slowed=slowed) for link in links]
        except ValueError as error:
            table.error(row, f"work {quote(work_ids[row])}: {error}")
            links, factors = [], []
        pairs = zip(links, factors, strict=True)
        restrictions.append(tuple(Restriction(*pair, extra if slowed else 0.0) for pair in pairs))
    severities.report()
    _warn_of_halves(table, network, restrictions, notes)
    return restrictions


def both_or_not(text: str) -> bool:
    return text.casefold() == BOTH or yes_or_no(text)


def _runs_against(network: Network, link: int, direction: float) -> bool:
    nodes, tail, head = network.nodes, network.links.tail[link], network.links.head[link]
    east, north = (float(axis[head] - axis[tail]) for axis in (nodes.x, nodes.y))
    return bool(east or north) and turn(bearing(east, north), direction) > _AGAINST


def _warn_of_halves(
    table: Table, network: Network, restrictions: list[tuple[Restriction, ...]], notes: Notes
) -> None:
    """Whoever names an undirected link may well mean the whole road."""
    ids = network.links.ids
    named = {ids[each.link] for row in restrictions for each in row}
    spared = set(ids) - named
    unsaid = ~table.where("both_directions", bool) & ~table.where("direction", bool)
    halves = [
        ids[row[0].link]
        for row, blank in zip(restrictions, unsaid, strict=True)
        if row and blank and ids[row[0].link] + REVERSE in spared
    ]
    if halves:
        notes.warnings.append(
            f"{table.path}: only one direction of the undirected links {quoted(halves)} is "
            "restricted; fill in both_directions."
        )
