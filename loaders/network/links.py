"""Validate a table of links."""

import itertools
from collections.abc import Mapping

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.network.capacities import capacities, lanes_of
from roadmaint.loaders.network.delay_functions import delay_functions
from roadmaint.loaders.network.dialect import Dialect, measured_unit
from roadmaint.loaders.network.directions import link_ids, split_directions
from roadmaint.loaders.network.shapes import SHAPE, STREET, reverse, shapes_and_names
from roadmaint.loaders.network.times import free_flow_times
from roadmaint.loaders.tables.cells import one_line
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import CUBE_ENDS, FROM_NODE, TO_NODE, Concern, Schema, key
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags, Floats, Masks
from roadmaint.model.network import EVERYONE, Links
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted


def _by_direction(direction: str, *names: str) -> str:
    return " ".join(f"{name}_{direction} {direction}_{name}" for name in names)


_TIMES = ("free_flow_time", "travel_time", "time", "fftime")
_RARE = {
    "lanes": f"num_lanes number_of_lanes | {_by_direction('ab', 'lanes')}",
    "free_speed": f"speed free_flow_speed | {_by_direction('ab', 'speed', 'free_speed')}",
    "free_speed_raw": "",
    "directed": "",
    "oneway": "is_oneway",
    "two_way": "bidirectional both_ways",
    "direction": "dir",
    "dir_flag": "",
    "allowed_uses": "allowed_use | modes",
    "geometry": SHAPE,
    "geometry_id": "",
    "osm_way_id": "",
    "kind": "link_type_name road_class | facility_type highway functional_class link_type",
    "vdf": "vdf_type delay_function",
    **dict.fromkeys(("alpha", "beta", "tau"), ""),
    **{name: f"{name}1" for name in ("vdf_fftt", "vdf_cap", "vdf_alpha", "vdf_beta")},
    "capacity_ba": "| ba_capacity " + _by_direction("ba", "cap"),
    "free_flow_time_ba": "| ba_free_flow_time " + _by_direction("ba", *_TIMES[1:]),
    "free_speed_ba": "| ba_free_speed " + _by_direction("ba", "speed"),
    "lanes_ba": "| ba_lanes",
}
LINKS = Schema(
    "links",
    {
        "link_id": "id link edge_id",
        "from_node": FROM_NODE,
        "to_node": TO_NODE,
        "capacity": "cap | lane_capacity total_capacity link_capacity "
        + _by_direction("ab", "capacity", "cap"),
        "free_flow_time": "fft fftt t0 free_time free_flow_travel_time travel_time time | fftime "
        + _by_direction("ab", *_TIMES),
        "b": "bpr_b bpr_alpha",
        "power": "bpr_power bpr_beta",
        "length": "distance",
        "toll": "vdf_toll vdf_toll1",
        "name": STREET,
        **_RARE,
    },
    required=("from_node", "to_node", "capacity", "free_flow_time"),
    numeric=(
        *("capacity", "free_flow_time", "b", "power", "length", "toll", "free_speed"),
        *("vdf_fftt", "vdf_cap", "vdf_alpha", "vdf_beta", "alpha", "beta", "tau"),
        *("capacity_ba", "free_flow_time_ba", "free_speed_ba"),
    ),
    measured={
        **dict.fromkeys(("free_flow_time", "free_flow_time_ba", "vdf_fftt"), "time"),
        **dict.fromkeys(("free_speed", "free_speed_ba"), "speed"),
        **dict.fromkeys(("capacity", "capacity_ba"), "capacity"),
        "length": "length",
    },
    stand_ins={"capacity": ("vdf_cap",), "free_flow_time": ("vdf_fftt", "free_speed")},
    rare=tuple(_RARE),
    keys=("link_id", "from_node", "to_node"),
    paired=CUBE_ENDS,
    any_of=("kind",),
    concerns=(
        Concern("the ends of links", "^[ab]$", settled_by=("from_node",)),
        Concern(
            "which way cars may go", r"one ?way|two ?way|direct\w+|reversible", None, ("direction",)
        ),
        Concern(
            "which links cars may use", "access|closed|banned|tsysset|mode", None, ("allowed_uses",)
        ),
        Concern("another delay function", r"conical|akcelik|func\w*|fun"),
        Concern("traffic that is on the links already", "preload|background"),
    ),
)


def build_links(
    table: Table,
    options: LoadOptions,
    notes: Notes,
    *,
    dialect: Dialect,
    barred: Masks,
    drawn: Table | None,
    points: Mapping[str, tuple[float, float]],
) -> tuple[Links, dict[str, int], Dialect]:
    """The links, and the position of each node that they name. `drawn` may hold their shapes."""
    for_cars = barred != EVERYONE
    ids = list(itertools.compress(link_ids(table, notes), for_cars))
    if not for_cars.all():  # first, as a footpath need have no capacity or speed
        table.keep(for_cars)
    _settle_b(table, notes)
    shapes, names = shapes_and_names(table, ids, drawn, notes)
    ids, rows, backward = split_directions(table, ids, options, notes, gmns=dialect.gmns)
    shapes = [
        reverse(shapes[r]) if turn else shapes[r] for r, turn in zip(rows, backward, strict=True)
    ]
    tails, heads = table.ids("from_node", required=True), table.ids("to_node", required=True)
    length, toll = table.numbers("length"), np.nan_to_num(table.numbers("toll"))
    nowhere = np.nan, np.nan
    ends = np.hstack([[points.get(node, nowhere) for node in nodes] for nodes in (tails, heads)])
    dialect = dialect._replace(measured=measured_unit(length, ends, shapes))
    capacity = capacities(table, dialect, options, notes)
    vdfs, b, power = delay_functions(table, options, notes)
    kept = _settle_zero_capacity(table, capacity, b, options, notes)
    time = free_flow_times(table, length, kept, dialect, options, notes)
    length = np.nan_to_num(length)
    table.problems.check()
    if not kept.any():
        raise InputError(f"{table.path}: every link has capacity 0; check --zero-capacity")

    nodes = {node: at for at, node in enumerate(sorted({*tails, *heads}, key=_natural_order))}
    tail, head = (np.array([nodes[n] for n in ends], dtype=np.int32) for ends in (tails, heads))
    _warn(table, tail == head, "from a node to itself, which no route uses", notes)
    if "link_id" not in table:
        figures = np.column_stack([tail, head, capacity, time, length])
        repeated = np.ones(len(table), dtype=np.bool_)
        repeated[np.unique(figures, axis=0, return_index=True)[1]] = False
        _warn(table, repeated, "identical to an earlier one, kept as parallel roads", notes)
    links = Links(
        tuple(itertools.compress(ids, kept)),
        tail[kept],
        head[kept],
        capacity=capacity[kept],
        free_flow_time=time[kept],
        b=b[kept],
        power=power[kept],
        length=length[kept],
        toll=toll[kept],
        lanes=lanes_of(table)[kept],
        names=tuple(names[row] for row in rows[kept]),
        geometry=tuple(itertools.compress(shapes, kept)),
        kinds=tuple(map(one_line, itertools.compress(table.raw("kind"), kept)))
        if "kind" in table
        else (),
        vdfs=tuple(itertools.compress(vdfs, kept)) if set(vdfs) != {"bpr"} else (),
        barred=some if (some := barred[for_cars][rows][kept]).any() else None,
    )
    return links, nodes, dialect


def _settle_b(table: Table, notes: Notes) -> None:
    """Cube calls a link's ends A and B. Others give those names to BPR's parameters."""
    heads = table.texts("to_node")
    for name in (name for name in table.unread if key(table.headings[name]) == "b"):
        if (
            "b" not in table
            and "alpha" not in table
            and table.texts(name) != heads
            and table.where(name, bool).any()
        ):
            table.error(
                0,
                "columns A and B are not the link's ends; if they are BPR's parameters, name them "
                "b and power, and otherwise rename them",
            )
    if "b" in table and table.headings["b"] == "B" and table.texts("b") == heads:
        notes.assumptions.append(f"{table.path}: column B repeats to_node, and is not used.")
        table.drop("b")


def _natural_order(node: str) -> tuple[int, str]:
    return len(node), node


def _settle_zero_capacity(
    table: Table, capacity: Floats, b: Floats, options: LoadOptions, notes: Notes
) -> Flags:
    """Mark the links to keep, and make those kept without a capacity free of congestion."""
    zero = capacity == 0
    kept = np.ones(len(table), dtype=np.bool_)
    links = f"{counted(int(zero.sum()), 'link')} with capacity 0"
    if options.zero_capacity is None:
        table.reject(
            zero & (b > 0),
            lambda _: (
                "capacity is 0; leave such links out with --zero-capacity closed, or keep "
                "them free of congestion with --zero-capacity unlimited"
            ),
        )
    elif zero.any() and options.zero_capacity == "closed":
        kept = ~zero
        notes.assumptions.append(f"Left out: {links} (--zero-capacity).")
    elif zero.any():
        b[zero] = 0
        notes.assumptions.append(f"No congestion on {links} (--zero-capacity).")
    return kept


def _warn(table: Table, rows: Flags, what: str, notes: Notes) -> None:
    if rows.any():
        notes.warnings.append(
            f"{table.path}: {counted(int(rows.sum()), 'link')} {what}; "
            f"the first is on line {table.lines[rows][0]}."
        )
