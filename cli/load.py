"""`load` and `place`."""

import sys
from collections.abc import Sequence
from dataclasses import asdict

import roadmaint
from roadmaint.cli import flags
from roadmaint.cli.output import print_json, print_table, say, shown_progress, warn
from roadmaint.options.loading import LoadCall, PlaceCall
from roadmaint.wording import counted

_LISTED = 10


@flags.flags_of(LoadCall)
def load(keywords: flags.Keywords, as_json: flags.Json = False) -> None:
    """Validate a network, its demand and its works, and store them."""
    with shown_progress() as progress:
        loaded = roadmaint.load(progress=progress, **keywords)
    tell = warn if as_json else say
    for file in loaded.files:
        tell(f"Read {file}")
    for assumption in loaded.assumptions:
        tell(f"Assumed: {assumption}")
    if as_json:
        print_json(asdict(loaded))
    else:
        _print_summary(loaded)
    _print_warnings(loaded.warnings)


@flags.flags_of(PlaceCall)
def place(keywords: flags.Keywords, as_json: flags.Json = False) -> None:
    """Find the links of a register's works, from their shapes or street names."""
    with shown_progress() as progress:
        found = roadmaint.place(progress=progress, **keywords)
    for assumption in found.assumptions:
        (warn if as_json else say)(f"Assumed: {assumption}")
    if as_json:
        print_json(asdict(found))
    else:
        _print_placement(found, keywords.get("output", ()))
    _print_warnings(found.warnings)


def _print_placement(found: "roadmaint.Placement", outputs: Sequence[str]) -> None:
    from roadmaint.model.placement import SURE

    doubtful = sorted((w for w in found.placed if w.confidence < SURE), key=lambda w: w.confidence)
    say(
        f"Placed {counted(len(found.placed), 'work')} on network {found.network}, "
        f"{len(doubtful):,} of them with a doubt. Not placed: {len(found.unplaced):,}."
    )
    for heading, works in (("Doubtful", doubtful), ("Not placed", found.unplaced)):
        if works:
            say("")
            print_table(
                (heading, "Name", "Why"), ((w.work_id, w.name, w.reason) for w in works[:_LISTED])
            )
            if len(works) > _LISTED:
                say(f"… and {len(works) - _LISTED:,} more.")
    say("", *([f"Wrote {path}" for path in outputs] or ["--output writes a works file, or maps."]))


def _print_warnings(warnings: Sequence[str]) -> None:
    sys.stdout.flush()  # they come last, where they are seen
    if warnings:
        warn("\nCheck these, as they could change the answer:")
    for warning in warnings:
        warn(f"Warning: {warning}")


def _print_summary(loaded: "roadmaint.Loaded") -> None:
    periods = f"{counted(len(loaded.periods), 'period')}, " if loaded.periods else ""
    say(
        "",
        f"{'Stored' if loaded.stored else 'Checked, not stored:'} network {loaded.network}: "
        f"{counted(loaded.nodes, 'node')}, {counted(loaded.links, 'link')}, "
        f"{counted(round(loaded.trips, 2), 'trip')} in {counted(loaded.od_pairs, 'pair')}, "
        f"{periods}{counted(loaded.works, 'work')}.",
        *(f"  {counted(round(n, 2), 'trip')} by {name}." for name, n in loaded.by_class.items()),
        *(f"  {sentence}" for sentence in loaded.understood),
    )
    if (more := loaded.works - len(loaded.understood)) > 0:
        say(f"  … and {more:,} more.")
    if loaded.unplaced:
        say(f"Not placed, and so left out: {counted(len(loaded.unplaced), 'work')}.")
        say(*(f"  {each.work_id}: {each.reason}" for each in loaded.unplaced[:3]))
