"""Read what each row of a works file does, and to which links."""

import math

from roadmaint.loaders.network.access import classes_named
from roadmaint.loaders.network.finder import LinkFinder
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
    restrictions: list[tuple[Restriction, ...]] = []
    vias, barring = table.ids("via_node"), table.texts("closed_to")
    for row, extra in enumerate(extras.tolist()):
        slowed, direction = not math.isnan(extra), directions[row]
        try:
            closed_to = classes_named(barring[row], network)
            if vias[row]:
                link, onward = _turn(finder, network, places[row], vias[row])
                partly = 0 < severities.factor(row, link, slowed=True) < 1
                if partly or extra > 0 or closed_to or both[row] or direction == BOTH:
                    raise ValueError(
                        "with via_node, a row bans one turn to all; give what else the work does "
                        "rows of its own"
                    )
                restrictions.append((Restriction(link, 1.0, banned_turns=(onward,)),))
                continue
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
            said = slowed or bool(barring[row])
            factors = [severities.factor(row, link, slowed=said) for link in links]
            if closed_to and not all(factors):
                raise ValueError(
                    "it is closed to all, and closed_to names only some; leave one of them blank"
                )
            if barring[row] and not closed_to:
                if any(0 < factor < 1 for factor in factors):
                    raise ValueError("it is closed_to all, yet keeps some capacity; mend one")
                factors = [0.0] * len(links)
        except ValueError as error:
            table.error(row, f"work {quote(work_ids[row])}: {error}")
            links, factors, closed_to = [], [], ()
        pairs = zip(links, factors, strict=True)
        restrictions.append(
            tuple(Restriction(*pair, extra if slowed else 0.0, closed_to) for pair in pairs)
        )
    severities.report()
    _warn_of_halves(table, network, restrictions, notes)
    return restrictions


def _turn(
    finder: LinkFinder, network: Network, place: tuple[str, str, str], via: str
) -> tuple[int, int]:
    link = finder.find(place[0], place[1], via)
    if not network.nodes.through[network.links.head[link]]:
        raise ValueError(f"via_node {quote(via)} is a centroid, where nobody turns")
    return link, finder.find("", via, place[2])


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
        if row and blank and not row[0].banned_turns and ids[row[0].link] + REVERSE in spared
    ]
    if halves:
        notes.warnings.append(
            f"{table.path}: only one direction of the undirected links {quoted(halves)} is "
            "restricted; fill in both_directions."
        )
