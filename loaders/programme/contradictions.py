"""Refuse works whose own rules can never be met, whatever the limits of a plan."""

import graphlib
from collections.abc import Callable, Sequence
from datetime import date

from roadmaint.model.works import Work
from roadmaint.wording import counted, quote

Report = Callable[[Work, str, str], None]  # the work, the column at fault, and the message

RULES = ("after", "not_with", "starts_with")


def check_rules(works: Sequence[Work], report: Report) -> None:
    by_id = {work.id: work for work in works}
    for work in works:
        _check_window(work, report)
        for rule in RULES:
            if work.id in getattr(work, rule):
                report(work, rule, f"{rule} names the work itself")
    earlier = {work.id: [other for other in work.after if other != work.id] for work in works}
    try:
        graphlib.TopologicalSorter(earlier).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        chain = " after ".join(map(quote, cycle))
        report(by_id[cycle[0]], "after", f"the after rules form a cycle: {chain}")


def _check_window(work: Work, report: Report) -> None:
    start, end = work.earliest_start or 1, work.latest_end
    # How many stages lie between two dates is known only when a plan sets their length.
    if isinstance(start, date) and isinstance(end, date) and end < start:
        report(work, "latest_end", f"latest_end {end} is before earliest_start {start}")
    elif isinstance(end, int) and all(j.duration_days is None and not j.phases for j in work.jobs):
        first = start if isinstance(start, int) else 1
        if end - first + 1 < (least := min(job.duration for job in work.jobs)):
            report(
                work,
                "latest_end",
                f"its window, stages {first} to {end}, is shorter than its duration of "
                f"{counted(least, 'stage')}",
            )
