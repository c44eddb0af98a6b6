"""Load banned and penalised turns: by their three nodes, or as GMNS's movements."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.network import gmns
from roadmaint.loaders.network.access import Access, classes_named
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import FROM_NODE, TO_NODE, Concern, Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Floats
from roadmaint.model.network import EVERYONE, HOURS_PER_UNIT, REVERSE, Network, Turns
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote

TURNS = Schema(
    "turns",
    {
        "from_node": f"{FROM_NODE} | a",
        "via_node": "via via_node_id at_node through_node | at node node_id b_node b",
        "to_node": TO_NODE.replace(" b_node", "") + " | c_node c",
        "from_link": "ib_link_id from_link_id in_link",
        "to_link": "ob_link_id to_link_id out_link",
        "penalty": "turn_penalty delay | time cost",
        "banned": "ban prohibited restricted is_restricted forbidden closed",
        "allowed_uses": "",
        "closed_to": "| banned_classes barred_classes",
    },
    required=("from_node", "via_node", "to_node"),
    numeric=("penalty",),
    stand_ins={"from_node": ("from_link",), "via_node": ("from_link",), "to_node": ("to_link",)},
    measured={"penalty": "time"},
    rare=("from_link", "to_link", "allowed_uses", "closed_to"),
    keys=("from_node", "from_link"),
    concerns=(
        Concern("which turns may be made", r"allow\w*|permit\w*|open|restrict\w*|class\w*|modes?"),
        Concern("a turn's delay", "capacity|period|hours?"),
    ),
)
Turn = tuple[int, int]


def load_turns(
    path: Path,
    network: Network,
    access: Access,
    in_file: Collection[object],
    options: LoadOptions,
    notes: Notes,
) -> Network:
    """`in_file` has the ids and the ends of all links, even of those that were left out."""
    table = read_source(
        path, TURNS, options, notes, tidy=gmns.blank_missing, may_be_empty=True
    ).table
    finder, penalties = _Finder(network, in_file), _penalties(table, network, notes)
    barred = _barred(table, network, access, notes)
    columns = [table.ids(name) for name in list(TURNS.columns)[:5]]
    rules: dict[Turn, tuple[float, int, int]] = {}  # with the row
    junctions, absent = set[int](), 0
    for row, names in enumerate(zip(*columns, strict=True)):
        try:
            turns = finder.find(*names)
        except ValueError as error:
            table.error(row, str(error))
            continue
        absent += not turns
        for turn in turns:
            junctions.add(int(network.links.head[turn[0]]))
            penalty, mask, first = rules.setdefault(turn, (penalties[row], barred[row], row))
            if mask != barred[row] and table.cell("banned", row) != table.cell("banned", first):
                table.error(
                    row, f"line {table.lines[first]} disagrees on whether this turn is banned"
                )
            elif penalty != penalties[row] and EVERYONE not in (mask, barred[row]):
                table.error(row, f"this turn has another penalty on line {table.lines[first]}")
            elif barred[row] != EVERYONE:  # each of its lanes may have a row
                rules[turn] = penalties[row], mask & barred[row], first
    table.problems.check()
    if absent:
        notes.assumptions.append(f"{path}: {counted(absent, 'turn')} on links that were left out.")
    found = {turn: rule[:2] for turn, rule in rules.items() if any(rule[:2])}
    if options.unlisted_turns == "banned":
        found |= {
            t: (0.0, EVERYONE) for node in junctions for t in finder.at(node) if t not in rules
        }
    through = network.nodes.through[network.links.head].tolist()
    ruled = Turns.of((*turn, *rule) for turn, rule in found.items() if through[turn[0]])
    _report(path, ruled, len(junctions), options, notes)
    return replace(network, turns=ruled)


def names_of_links(table: Table) -> set[object]:
    return {*table.ids("link_id"), *zip(table.ids("from_node"), table.ids("to_node"), strict=True)}


def _barred(table: Table, network: Network, access: Access, notes: Notes) -> list[int]:
    masks = access.barred(table, notes).tolist()
    for row, (banned, some) in enumerate(
        zip(table.flags("banned"), table.texts("closed_to"), strict=True)
    ):
        try:
            if banned and table.cell("allowed_uses", row) and not some and network.classes:
                raise ValueError("the turn is banned, yet has allowed_uses; leave one blank")
            if banned or some:
                masks[row] |= network.mask(classes_named(some, network)) or EVERYONE
        except ValueError as error:
            table.error(row, str(error))
    return list(masks)


def _penalties(table: Table, network: Network, notes: Notes) -> Floats:
    unit = network.time_unit
    table.reject(
        table.where("penalty", lambda text: text.startswith("-")),
        lambda _: "for a ban, leave the penalty blank and write yes under a column `banned`",
    )
    table.problems.check()
    values = np.nan_to_num(table.times("penalty", unit, notes), posinf=math.inf)
    is_gmns = table.headings.get("from_link", "").lower() == "ib_link_id"
    if values.any() and not table.unit("penalty"):
        notes.assumptions.append(
            f"{table.path}: penalties are in {'seconds' if is_gmns else unit}."
        )
        values *= HOURS_PER_UNIT["seconds" if is_gmns else unit] / HOURS_PER_UNIT[unit]
    table.reject(values == math.inf, lambda _: "the penalty is too large; ban the turn")
    return values


def _report(path: Path, turns: Turns, junctions: int, options: LoadOptions, notes: Notes) -> None:
    if not len(turns) and options.unlisted_turns == "allowed":
        notes.warnings.append(
            f"{path} bans no turn and has no penalty, so it changes nothing. If it lists the turns "
            "that are allowed, give --unlisted-turns banned; if the bans, add a column `banned`."
        )
        return
    banned = int((turns.barred != 0).sum())
    notes.assumptions.append(
        f"{path}: {counted(banned, 'turn')} banned and {int((turns.penalty > 0).sum()):,} with a "
        f"penalty. At its {counted(junctions, 'junction')}, turns that it does not list are "
        f"{options.unlisted_turns} (--unlisted-turns). Elsewhere all are allowed."
    )


class _Finder:
    def __init__(self, network: Network, in_file: Collection[object]) -> None:
        links, self._nodes, self._in_file = network.links, network.nodes.ids, in_file
        self._tail, self._head = links.tail.tolist(), links.head.tolist()
        self._named, self._into, self._out = (defaultdict[object, list[int]](list) for _ in "abc")
        for link, (name, tail, head) in enumerate(
            zip(links.ids, self._tail, self._head, strict=True)
        ):
            for each in {name, name.removesuffix(REVERSE), (self._nodes[tail], self._nodes[head])}:
                self._named[each].append(link)
            self._into[head].append(link)
            self._out[tail].append(link)

    def at(self, node: int) -> list[Turn]:
        return [(one, other) for one in self._into[node] for other in self._out[node]]

    def find(self, start: str, via: str, end: str, inbound: str, outbound: str) -> list[Turn]:
        """Several where links are parallel, and none where one was left out."""
        if not ((inbound or (start and via)) and (outbound or (via and end))):
            raise ValueError(
                "no turn is named; give from_node, via_node and to_node, or both links"
            )
        names = inbound or (start, via), outbound or (via, end)
        for name in names:
            if name not in self._named and not self._was_left_out(name):
                shown = quote(name) if isinstance(name, str) else " → ".join(name)
                raise ValueError(f"the network has no link {shown}; mend the row, or delete it")
        ones, others = (self._named.get(name, []) for name in names)
        turns = [
            (one, other)
            for one in ones
            for other in others
            if self._head[one] == self._tail[other] and via in ("", self._nodes[self._head[one]])
        ]
        if ones and others and not turns:
            at = f" at node {quote(via)}" if via else ""
            raise ValueError(f"link {quote(inbound)} does not lead into {quote(outbound)}{at}")
        if len({self._head[one] for one, _ in turns}) > 1:
            raise ValueError("these links meet at both ends; name the node under via_node")
        return turns

    def _was_left_out(self, name: str | tuple[str, str]) -> bool:
        whole_road = not isinstance(name, str) and name[::-1] not in self._named
        return name in self._in_file or (whole_road and name[::-1] in self._in_file)
