"""Verifies a schedule against every rule, from the works and limits as the user gave them.

It shares no code with the solvers, so that a mistake in them can't hide behind the same mistake.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from roadmaint.model.limits import Limits
from roadmaint.model.works import Work

_SLACK = 1e-8  # relative, for sums of fractions


def violations(works: Sequence[Work], limits: Limits, starts: Mapping[str, int]) -> list[str]:
    """Each broken rule, in words. `starts` gives each work's first stage."""
    works = [work.in_stages_of(limits.stage_days) for work in works]
    spans = {w.id: range(starts[w.id], starts[w.id] + w.duration) for w in works if w.id in starts}
    placed = [work for work in works if work.id in spans]
    found = [f"{work.id} is not in the schedule." for work in works if work.id not in spans]
    for work in placed:
        found += _outside_window(work, spans[work.id], limits)
        found += _broken_ties(work, spans)
    for stage in sorted({stage for span in spans.values() for stage in span}):
        found += _over_limits([work for work in placed if stage in spans[work.id]], stage, limits)
    return list(dict.fromkeys(found))


def _outside_window(work: Work, span: range, limits: Limits) -> Iterator[str]:
    first, last = span[0], span[-1]
    if first < 1:
        yield f"{work.id} starts before stage 1."
    if limits.stages is not None and last > limits.stages:
        yield f"{work.id} ends in stage {last}, but there are only {limits.stages} stages."
    earliest, latest = work.earliest_start, work.latest_end
    if isinstance(earliest, int) and first < earliest:
        yield f"{work.id} starts in stage {first}, before its earliest start, stage {earliest}."
    if isinstance(latest, int) and last > latest:
        yield f"{work.id} ends in stage {last}, after its latest end, stage {latest}."
    if (opening := limits.days(first)) and (closing := limits.days(last)):
        if isinstance(earliest, date) and opening[0] < earliest:
            yield f"{work.id} starts on {opening[0]}, before its earliest start, {earliest}."
        if isinstance(latest, date) and closing[1] > latest:
            yield f"{work.id} ends on {closing[1]}, after its latest end, {latest}."


def _broken_ties(work: Work, spans: Mapping[str, range]) -> Iterator[str]:
    span = spans[work.id]
    for other in work.after:
        if other in spans and spans[other][-1] >= span[0]:
            yield (
                f"{work.id} must come after {other}, but starts in stage {span[0]} "
                f"and {other} ends in stage {spans[other][-1]}."
            )
    for other in work.not_with:
        if shared := [stage for stage in span if stage in spans.get(other, ())]:
            a, b = sorted((work.id, other))
            yield f"{a} and {b} may not run together, but both are under way in stage {shared[0]}."
    for other in work.starts_with:
        if other in spans and spans[other][0] != span[0]:
            a, b = sorted((work.id, other))
            stages = f"{spans[a][0]} and {spans[b][0]}"
            yield f"{a} and {b} must start together, but start in stages {stages}."


def _over_limits(under_way: list[Work], stage: int, limits: Limits) -> Iterator[str]:
    allowed, names = limits.at(stage), ", ".join(work.id for work in under_way)
    if len(under_way) > allowed.max_concurrent:
        yield (
            f"Stage {stage} has {len(under_way)} under way ({names}), "
            f"over its limit of {allowed.max_concurrent} concurrent works."
        )
    crews = sum(work.crews for work in under_way)
    if crews > allowed.crews + _SLACK * (1 + allowed.crews):
        yield f"Stage {stage} needs {crews:g} crews ({names}), over its limit of {allowed.crews:g}."
    spend = sum(work.cost / work.duration for work in under_way)
    if spend > allowed.budget + _SLACK * (1 + allowed.budget):
        budget = f"{allowed.budget:,.2f}"
        yield f"Stage {stage} spends {spend:,.2f} ({names}), over its budget of {budget}."
