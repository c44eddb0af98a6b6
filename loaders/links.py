"""Validate a table of links."""

import itertools

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.cells import is_unknown
from roadmaint.loaders.messages import Notes, counted, quote
from roadmaint.loaders.options import LoadOptions
from roadmaint.loaders.schema import FROM_NODE, TO_NODE, Schema
from roadmaint.loaders.table import Table
from roadmaint.model.arrays import Flags, Floats
from roadmaint.model.network import Links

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
        "toll": "",
        "name": "street street_name road road_name",
    },
    required=("from_node", "to_node", "capacity", "free_flow_time"),
    numeric=("capacity", "free_flow_time", "b", "power", "length", "toll"),
)


def build_links(table: Table, options: LoadOptions, notes: Notes) -> tuple[Links, dict[str, int]]:
    """The links, and the position of each node that they name."""
    ids = _link_ids(table)
    tails, heads = table.ids("from_node", required=True), table.ids("to_node", required=True)
    capacity = table.numbers("capacity", required=True)
    b = _with_default(table, "b", options.default_b, notes)
    power = _with_default(table, "power", options.default_power, notes)
    kept = _settle_zero_capacity(table, capacity, b, options, notes)
    time = _free_flow_time(table, kept, options, notes)
    length, toll = (np.nan_to_num(table.numbers(name)) for name in ("length", "toll"))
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
    links = Links(
        ids=tuple(itertools.compress(ids, kept)),
        tail=tail[kept],
        head=head[kept],
        capacity=capacity[kept],
        free_flow_time=time[kept],
        b=b[kept],
        power=power[kept],
        length=length[kept],
        toll=toll[kept],
        names=tuple(itertools.compress(table.texts("name"), kept)),
        geometry=((),) * int(kept.sum()),
    )
    return links, nodes


def _natural_order(node: str) -> tuple[int, str]:
    return len(node), node


def _link_ids(table: Table) -> list[str]:
    if "link_id" not in table:
        return [str(row) for row in range(1, len(table) + 1)]
    ids = table.ids("link_id", required=True)
    table.reject_repeats(ids, lambda row: f"link_id {quote(ids[row])}")
    return ids


def _with_default(table: Table, name: str, default: float, notes: Notes) -> Floats:
    values = table.numbers(name)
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


def _free_flow_time(table: Table, kept: Flags, options: LoadOptions, notes: Notes) -> Floats:
    name = "free_flow_time"
    time = table.numbers(name, unknown_is_blank=True)
    missing = table.where(name, is_unknown) & kept
    if options.missing_time is None:
        table.reject(
            missing,
            lambda row: (
                f"{name} is {table.cell(name, row) or 'blank'}; "
                "give such links a time with --missing-time"
            ),
        )
    elif missing.any():
        time[missing] = options.missing_time
        notes.assumptions.append(
            f"{name} = {options.missing_time:g} on {counted(int(missing.sum()), 'link')} "
            "with no finite time (--missing-time)."
        )
    return time


def _warn(table: Table, rows: Flags, what: str, notes: Notes) -> None:
    if rows.any():
        notes.warnings.append(
            f"{table.path}: {counted(int(rows.sum()), 'link')} {what}; "
            f"the first is on line {table.lines[rows][0]}."
        )
