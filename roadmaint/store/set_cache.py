"""The costed sets of one network, kept between runs."""

from collections.abc import Iterable, Mapping
from itertools import groupby, islice

from roadmaint.model.costed import CostedSet, Effects
from roadmaint.store import catalogue, networks, parts
from roadmaint.store.database import Database, Row

# A search can cost a million sets, so a node holds lists of them.
_SETS_PER_NODE = 5_000
_COLUMNS = ("total_costs", "stranded_trips", "relative_gaps", "absolute_gaps")


class StoredSetCache:
    """Scoped by the network's name and by a digest of its content.

    A long run adds to it every second, so this is where the run learns that its network or
    works have been replaced or deleted: the addition then raises a StoreError.
    """

    def __init__(self, database: Database, network: str, content: str, *, gap: float) -> None:
        self._database, self._gap = database, gap
        self._scope = {"network": network, "content": content}
        head = catalogue.require(database, "network", network)
        self._source = network, head["revision"], head["works_revision"]

    def costs(self) -> Mapping[str, CostedSet]:
        found: dict[str, CostedSet] = {}
        for batch in self._database.run("read/costed-sets", **self._scope):
            count, flat = len(batch["digests"]), batch["by_class"] or []
            width = len(flat) // count
            by_class = (tuple(flat[at * width : (at + 1) * width]) for at in range(count))
            sets = map(CostedSet, *(batch[column] for column in _COLUMNS), by_class)
            for digest, costed in zip(batch["digests"], sets, strict=True):
                if digest not in found or costed.relative_gap < found[digest].relative_gap:
                    found[digest] = costed
        return found

    def keep_costs(self, costs: Mapping[str, CostedSet]) -> None:
        rows = []
        by_width = sorted(costs.items(), key=lambda item: len(item[1].by_class))
        for _, items in groupby(by_width, key=lambda item: len(item[1].by_class)):
            while batch := dict(islice(items, _SETS_PER_NODE)):
                *columns, by_class = zip(*batch.values(), strict=True)
                row = {
                    "digests": list(batch),
                    "by_class": [n for own in by_class for n in own] or None,
                }
                rows.append(row | dict(zip(_COLUMNS, columns, strict=True)))
        self._add("costs", rows)

    def effects(self, digests: Iterable[str]) -> Mapping[str, Effects]:
        rows = self._database.run(
            "read/set-effects", digests=list(digests), gap=self._gap, **self._scope
        )
        return {
            row["effects"]["digest"]: Effects(
                *(tuple(row["effects"].get(f, ())) for f in Effects._fields)
            )
            for row in rows
        }

    def keep_effects(self, effects: Mapping[str, Effects]) -> None:
        rows = [{"digest": d, "gap": self._gap, **found._asdict()} for d, found in effects.items()]
        self._add("effects", rows)

    def _add(self, table: str, rows: list[Row]) -> None:
        def write() -> None:
            with self._database.exclusive() as transaction:
                transaction.run(
                    "write/costed-sets",
                    table=table,
                    rows=rows,
                    revision=parts.new_revision(),
                    **self._scope,
                )

        self._database.retrying(write)  # a set that is kept twice is read once
        # After the commit: the sets are keyed by content, so the next run may still use them.
        networks.require_current(self._database, *self._source, lost="result was")
