"""Figures that a release got wrong, and that are now different on purpose.

A failing test prints `ASKED: PATH was OLD, and is NEW`. If the old figure was the fault, list it:

    "6af19df": [
        Correction("show days", (".json.total_delay", ".json.stages[*].delay"), "The reason."),
    ]

A correction excuses a changed value, never a key that is gone. Each of its paths must still show a
change, or the test fails.
"""

from typing import NamedTuple


class Correction(NamedTuple):
    """The changed figures of one answer."""

    asked: str  # the whole command line without `--json`, or the route
    paths: tuple[str, ...]  # each covers all below it; `[*]` is any place in a list
    reason: str


# By release: where its commands are run again, from an empty store.
RUN_AGAIN: dict[str, list[Correction]] = {}

# By release: where the store that it wrote is read. Its plans keep their figures, so this is only
# for what is worked out afresh, such as by `why` or for a feed.
ON_ITS_STORE: dict[str, list[Correction]] = {}
