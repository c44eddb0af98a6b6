"""Validate a table of links."""

import itertools

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.network import gmns
from roadmaint.loaders.network.capacity_and_time import Dialect, capacities, free_flow_times
from roadmaint.loaders.network.shapes import SHAPE, STREET, reverse, shapes_and_names
from roadmaint.loaders.tables.cells import is_total
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import FROM_NODE, TO_NODE, Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags, Floats
from roadmaint.model.network import Links
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote

_GMNS = {
    "lanes": "num_lanes number_of_lanes",
    "free_speed": "speed free_flow_speed",
    "directed": "",
    "dir_flag": "",
    "allowed_uses": "allowed_use",
    "geometry": SHAPE,
    "geometry_id": "",
    **{name: f"{name}1" for name in ("vdf_fftt", "vdf_cap", "vdf_alpha", "vdf_beta")},
}
LINKS = Schema(
    "links",
    {
        "link_id": "id link edge_id",
        "from_node": FROM_NODE,
        "to_node": TO_NODE,
        "capacity": "cap",
        "free_flow_time": "fft fftt t0 free_time free_flow_travel_time travel_time time",
        "b": "alpha bpr_b bpr_alpha",
        "power": "beta bpr_power bpr_beta",
        "length": "distance",
        "toll": "vdf_toll vdf_toll1",
        "name": STREET,
        **_GMNS,
    },
    required=("from_node", "to_node", "capacity", "free_flow_time"),
    numeric=(
        *("capacity", "free_flow_time", "b", "power", "length", "toll", "free_speed"),
        *("vdf_fftt", "vdf_cap", "vdf_alpha", "vdf_beta"),
    ),
    measured={
        "free_flow_time": "time",
        "vdf_fftt": "time",
        "length": "length",
        "free_speed": "speed",
    },
    stand_ins={"capacity": ("vdf_cap",), "free_flow_time": ("vdf_fftt", "free_speed")},
    rare=tuple(_GMNS),
)


def build_links(
    table: Table,
    options: LoadOptions,
    notes: Notes,
    *,
    dialect: Dialect,
    for_cars: Flags,
    drawn: Table | None,
) -> tuple[Links, dict[str, int]]:
    """The links, and the position of each node that they name. `drawn` may hold their shapes."""
    ids = list(itertools.compress(_link_ids(table), for_cars))
    if not for_cars.all():  # first, as a footpath need have no capacity or speed
        table.keep(for_cars)
    tails, heads = table.ids("from_node", required=True), table.ids("to_node", required=True)
    sums = table.where("link_id", is_total) | table.where("from_node", is_total)
    table.reject(sums, lambda _: "a row of totals is no link; delete it")
    capacity = capacities(table, dialect, options, notes)
    b = _with_default(table, "b", "vdf_alpha", options.default_b, notes)
    power = _with_default(table, "power", "vdf_beta", options.default_power, notes)
    kept = _settle_zero_capacity(table, capacity, b, options, notes)
    length, toll = table.numbers("length"), np.nan_to_num(table.numbers("toll"))
    time = free_flow_times(table, length, kept, dialect, options, notes)
    length = np.nan_to_num(length)
    both = gmns.two_way(table, options, notes, gmns=dialect.gmns) & kept
    _name_reverses(table, ids, both, notes)
    shapes, names = shapes_and_names(table, ids, drawn, notes)
    table.problems.check()
    if not kept.any():
        raise InputError(f"{table.path}: every link has capacity 0")

    nodes = {node: at for at, node in enumerate(sorted({*tails, *heads}, key=_natural_order))}
    tail, head = (np.array([nodes[n] for n in ends], dtype=np.int32) for ends in (tails, heads))
    _warn(table, tail == head, "from a node to itself, which no route uses", notes)
    if "link_id" not in table:
        rows = np.column_stack([tail, head, capacity, time, length])
        repeated = np.ones(len(table), dtype=np.bool_)
        repeated[np.unique(rows, axis=0, return_index=True)[1]] = False
        _warn(table, repeated, "identical to an earlier one, kept as parallel roads", notes)
    forward, back = np.flatnonzero(kept), np.flatnonzero(both)
    source = np.concatenate([forward, back])
    links = Links(
        ids=(*(ids[row] for row in forward), *(ids[row] + gmns.REVERSE for row in back)),
        tail=np.concatenate([tail[forward], head[back]]),
        head=np.concatenate([head[forward], tail[back]]),
        capacity=capacity[source],
        free_flow_time=time[source],
        b=b[source],
        power=power[source],
        length=length[source],
        toll=toll[source],
        names=tuple(names[row] for row in source),
        geometry=(*(shapes[row] for row in forward), *(reverse(shapes[row]) for row in back)),
    )
    return links, nodes


def _name_reverses(table: Table, ids: list[str], both: Flags, notes: Notes) -> None:
    if not both.any():
        return
    taken = set(ids)
    table.reject(
        both & np.array([link + gmns.REVERSE in taken for link in ids]),
        lambda row: f"the way back needs the id {quote(ids[row] + gmns.REVERSE)}, which is taken",
    )
    notes.assumptions.append(
        f"A way back, with the same capacity and the id ID{gmns.REVERSE}, is added for "
        f"{counted(int(both.sum()), 'undirected link')}; a work on both needs both_directions."
    )


def _natural_order(node: str) -> tuple[int, str]:
    return len(node), node


def _link_ids(table: Table) -> list[str]:
    if "link_id" not in table:
        return [str(row) for row in range(1, len(table) + 1)]
    ids = table.ids("link_id", required=True)
    table.reject_repeats(ids, lambda row: f"link_id {quote(ids[row])}")
    return ids


def _with_default(table: Table, name: str, vdf: str, default: float, notes: Notes) -> Floats:
    values = np.where(table.where(vdf, bool), table.numbers(vdf), table.numbers(name))
    if blanks := int(np.isnan(values).sum()):
        notes.assumptions.append(
            f"{name} = {default:g} on {counted(blanks, 'link')} with none given (--default-{name})."
        )
    return np.nan_to_num(values, nan=default)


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
