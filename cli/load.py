"""`load`."""

import sys
from dataclasses import asdict

import roadmaint
from roadmaint.cli import flags
from roadmaint.cli.output import print_json, say, shown_progress, warn
from roadmaint.options.loading import LoadCall
from roadmaint.wording import counted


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
    sys.stdout.flush()  # the warnings come last, where they are seen
    if loaded.warnings:
        warn("\nCheck these, as they could change the answer:")
    for warning in loaded.warnings:
        warn(f"Warning: {warning}")


def _print_summary(loaded: "roadmaint.Loaded") -> None:
    say(
        "",
        f"{'Stored' if loaded.stored else 'Checked, not stored:'} network {loaded.network}: "
        f"{counted(loaded.nodes, 'node')}, {counted(loaded.links, 'link')}, "
        f"{counted(round(loaded.trips, 2), 'trip')} in {counted(loaded.od_pairs, 'pair')}, "
        + f"{counted(len(loaded.periods), 'period')}, " * bool(loaded.periods)
        + f"{counted(loaded.works, 'work')}.",
        *(f"  {sentence}" for sentence in loaded.understood),
    )
    if (more := loaded.works - len(loaded.understood)) > 0:
        say(f"  … and {more:,} more.")
