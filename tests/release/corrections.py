"""Figures that a release got wrong, and that are now different on purpose.

A failing test prints `ASKED: PATH was OLD, and is NEW`. If the old figure was the fault, list it
below. A correction excuses a changed value, never a key that is gone. Each of its paths must
still show a change, or the test fails.
"""

from typing import NamedTuple


class Correction(NamedTuple):
    """The changed figures of one answer."""

    asked: str  # the whole command line without `--json`, or the route
    paths: tuple[str, ...]  # each covers all below it; `[*]` is any place in a list
    reason: str


_WORKING_DAYS = (
    "Four working days from a Friday were read as four calendar days. They end on Wednesday, so "
    "two shifts were never costed, and the weekend was not left free."
)
_TOTALS = ("total_cost", "total_delay", "booked_delay")
_PLAN_OF_DAYS = (
    *(f".json.{key}" for key in (*_TOTALS, "total_delay_hours")),
    *(f".json.slots[0].{key}" for key in ("end_date", "working_days")),
    *(f".json.stages[1].{key}" for key in ("cost", "delay", "delay_hours", "periods[0].delay")),
)

# By release: where its commands are run again, from an empty store.
RUN_AGAIN: dict[str, list[Correction]] = {
    "6af19df": [
        Correction(
            "evaluate --network lane --stages 2 --name days --gap 1e-12 --workers 1",
            _PLAN_OF_DAYS,
            _WORKING_DAYS,
        ),
        Correction("show days", _PLAN_OF_DAYS, _WORKING_DAYS),
        Correction("list", tuple(f".json.plans[2].{key}" for key in _TOTALS), _WORKING_DAYS),
    ]
}

# By release: where the store that it wrote is read. Its plans keep their figures, so this is only
# for what is worked out afresh, such as by `why` or for a feed.
ON_ITS_STORE: dict[str, list[Correction]] = {
    "6af19df": [
        Correction(
            "/api/compare?first=priced&second=cut",
            (".json.saving", ".json.saving_hours", ".json.saving_percent"),
            "Costs from a file were set against equilibria, and the difference called a saving.",
        )
    ]
}
