"""Writing and pulling a network's periods and their matrices."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from roadmaint.model.network import NO_WEEK, Network, Nodes, Period, VehicleClass, Week
from roadmaint.store import matrices, parts
from roadmaint.store.database import Database, Row
from roadmaint.store.parts import StagedPart
from roadmaint.store.values import from_properties, to_properties


@contextmanager
def staged(
    database: Database, name: str, network_revision: str, network: Network
) -> Iterator[StagedPart | None]:
    """They are a part of their own, so that they can be replaced alone. None: nothing to store."""
    week = network.week
    if not week.periods and week.demand_hours == 1:
        yield None
        return
    with parts.staging(database, network_revision=network_revision) as part:
        part.format = 2
        rows = (
            to_properties(p) | {"hours_a_week": p.minutes.bit_count() / 60} for p in week.periods
        )
        periods = part.members("periods", "Period", rows, len(week.periods), network=name)
        keys = matrices.write(database, part, name, network, network_revision, week.matrices)
        uses = zip(periods, week.periods, strict=True)
        part.relate("periods", ((k, "USES", keys[p.matrix - 1], {}) for k, p in uses if p.matrix))
        yield part


def summary(week: Week, part: StagedPart | None) -> Row:
    """For the network's own node."""
    names = list(dict.fromkeys(period.name for period in week.periods))
    return {
        "periods_revision": part and part.revision,
        "periods": names or None,
        "demand_hours": part and week.demand_hours,
    }


def head_of(week: Week, name: str) -> Row:
    return {"network": name, "demand_hours": week.demand_hours, "assumed": week.assumed}


def pull(
    database: Database, revision: str | None, nodes: Nodes, classes: Sequence[VehicleClass]
) -> Week:
    found = database.run("read/periods", revision=revision) if revision else []
    if not found:
        return NO_WEEK
    (row,) = found
    named = tuple(
        (name, matrices.pull(database, str(revision), place, nodes, classes))
        for place, name in enumerate(row["matrices"])
    )
    periods = tuple(from_properties(Period, each) for each in row["periods"])
    return Week(periods, named, row["demand_hours"], row["assumed"])
