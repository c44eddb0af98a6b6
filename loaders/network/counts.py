"""Load counts, or another model's flows."""

import math
from pathlib import Path

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.network import gmns
from roadmaint.loaders.network.access import stem
from roadmaint.loaders.network.finder import LinkFinder
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import CUBE_ENDS, FROM_NODE, TO_NODE, Concern, Schema
from roadmaint.model.fit import Count
from roadmaint.model.network import REVERSE, Network
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote, quoted

COUNTS = Schema(
    "counts",
    {
        "link_id": "link edge_id",
        "from_node": FROM_NODE,
        "to_node": TO_NODE,
        "count": "counts counted observed observed_volume obs_volume ref_volume traffic_count "
        "| vehicles volume flow",
        "pce_flow": "pcu_flow pce_volume pcu pcus",
        "class": "vehicle_class user_class use | vehicle_type agent_type mode_type mode",
        "via_node": "via via_node_id",
        "both_directions": "both_ways two_way",
    },
    required=("from_node", "to_node", "count"),
    numeric=("count", "pce_flow"),
    stand_ins={"from_node": ("link_id",), "to_node": ("link_id",), "count": ("pce_flow",)},
    rare=("pce_flow", "class", "both_directions", "via_node"),
    keys=("link_id", "from_node"),
    paired=CUBE_ENDS,
    concerns=(
        Concern("what was counted", "direction|dir|period|hour|daily|aadt|type|turn|movement"),
    ),
)


def load_counts(path: Path, network: Network, options: LoadOptions, notes: Notes) -> list[Count]:
    """A row with no count is passed over."""
    table = read_source(path, COUNTS, options, notes, tidy=gmns.blank_missing).table
    finder, ids = LinkFinder(network), set(network.links.ids)
    vehicles, cars = table.numbers("count"), table.numbers("pce_flow")
    values, in_cars = (
        np.where(np.isnan(vehicles), cars, vehicles).tolist(),
        np.isnan(vehicles).tolist(),
    )
    table.reject(
        table.where("via_node", bool),
        lambda _: (
            "only links are compared, and this is a turn; --output FILE.xlsx has turns' flows"
        ),
    )
    table.translate("both_directions", dict.fromkeys(("both", "Both", "BOTH"), "yes"))
    classes = {stem(each.name): at for at, each in enumerate(network.classes)}
    places = zip(*map(table.ids, ("link_id", "from_node", "to_node")), strict=True)
    counts, lines, both = [], dict[object, int](), table.flags("both_directions")
    for row, (place, name) in enumerate(zip(places, table.texts("class"), strict=True)):
        if math.isnan(values[row]):
            continue
        try:
            links = [finder.find(*place)]
            links += [finder.opposite(links[0])] if both[row] else []
            if stem(name) not in (*classes, "", "all", "total"):
                has = [each.name for each in network.classes]
                way_on = f"they are {quoted(has)}" if has else "it has none, so add the counts up"
                raise ValueError(f"{quote(name)} is no class of the network; {way_on}")
            count = Count(tuple(links), classes.get(stem(name)), values[row], in_cars[row])
            if (first := lines.setdefault(count[:2], row)) != row:
                raise ValueError(f"this link is counted on line {table.lines[first]} too; keep one")
            counts.append(count)
        except ValueError as error:
            table.error(row, str(error))
    table.problems.check()
    named = {network.links.ids[link] for count in counts for link in count.links}
    halves = sorted(link for link in named if link + REVERSE in ids and link + REVERSE not in named)
    if halves and "both_directions" not in table and "from_node" not in table:
        notes.warnings.append(
            f"{path}: the counts on the two-way links {quoted(halves)} are taken for one "
            "direction. "
            "If they are for both, set both_directions."
        )
    if not any(count.value for count in counts):
        raise InputError(f"{path} has no count above 0")
    return counts
