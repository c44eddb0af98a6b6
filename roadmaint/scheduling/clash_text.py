"""Rules that clash, as sentences for a planner. Alike rules share a sentence."""

from collections.abc import Iterator, Sequence
from datetime import date

from roadmaint.model.works import Work
from roadmaint.scheduling.easing import FLAGS, AllowedSets, Limit, Rule, StageCount, Tie, Window
from roadmaint.wording import counted, listing

_TOGETHER = {"not_with": "may not run together", "starts_with": "must start together"}
_MOST_KINDS = 6  # more kinds of work, or of window, are summed up in one sentence


def sentences(works: Sequence[Work], clash: Sequence[Rule], cutting: Sequence[str]) -> list[str]:
    """`cutting` names the sets of these works that were found to cut trips off."""
    limits = [rule for rule in clash if isinstance(rule, Limit)]
    found = [*_needs(works, clash), *_own_rules(clash), *_limits(limits)]
    for rule in clash:
        if isinstance(rule, StageCount):
            verb = "is" if rule.stages == 1 else "are"
            found.append(f"There {verb} only {counted(rule.stages, 'stage')} (--stages)")
        elif isinstance(rule, AllowedSets) and rule.listed:
            found.append("Only the sets of works that have a cost may be a stage (--costs)")
        elif isinstance(rule, AllowedSets):
            named = listing(cutting, most=6) or "some of them"
            found.append(f"Trips are left with no route by {named}, if run together")
    return found


def _needs(works: Sequence[Work], clash: Sequence[Rule]) -> Iterator[str]:
    """What the works take, as far as it bears on the clash."""
    fields = {rule.field for rule in clash if isinstance(rule, Limit)}
    named = {name for rule in clash for name in rule.works}
    alike: dict[str, list[str]] = {}
    for work in works:
        takes = [counted(work.duration, "stage")]
        takes += [counted(work.crews, "crew")] if "crews" in fields else []
        takes += [f"{_money(work.cost / work.duration)} a stage"] if "budget" in fields else []
        if takes != ["1 stage"] or work.id not in named:
            alike.setdefault(listing(takes), []).append(work.id)
    if len(alike) > _MOST_KINDS or (len(works) > 2 * _MOST_KINDS and len(alike) > 1):
        yield _needs_in_all(works, fields)
        return
    for text, names in alike.items():
        yield f"{listing(names)} {'takes' if len(names) == 1 else 'each take'} {text}"


def _needs_in_all(works: Sequence[Work], fields: set[str]) -> str:
    takes = [counted(sum(work.duration for work in works), "stage")]
    if "crews" in fields:
        takes.append(counted(sum(work.crews * work.duration for work in works), "crew-stage"))
    if "budget" in fields:
        takes.append(f"{_money(sum(work.cost for work in works))} in money")
    names = listing([work.id for work in works])
    return f"{len(works)} works take {listing(takes)} between them: {names}"


def _own_rules(clash: Sequence[Rule]) -> Iterator[str]:
    ties = [rule for rule in clash if isinstance(rule, Tie)]
    alike: dict[tuple[str, str], list[str]] = {}
    for field, widest, beyond in (("earliest_start", min, "later"), ("latest_end", max, "sooner")):
        windows = [rule for rule in clash if isinstance(rule, Window) and rule.field == field]
        many = len({window.given for window in windows}) > _MOST_KINDS
        for window in windows:
            shown = widest(windows, key=lambda other: other.stage) if many else window
            when = f"{_when(shown)}, or {beyond} by their own {field}" if many else _when(shown)
            alike.setdefault((field, when), []).append(window.works[0])
    for (field, when), names in alike.items():
        each = {1: "", 2: " both"}.get(len(names), " all")
        verb = f"must{each} end by" if field == "latest_end" else "may not start before"
        text = f"{listing(names)} {verb} {when}"
        for tie in ties:
            if tie.field == "not_with" and set(tie.works) == set(names):
                text += f", but {_TOGETHER[tie.field]}"
                ties.remove(tie)
                break
        yield text
    for tie in ties:
        one, other = tie.works
        if tie.field == "after":
            yield f"{one} may not start until {other} has ended"
        else:
            yield f"{one} and {other} {_TOGETHER[tie.field]}"


def _when(window: Window) -> str:
    if not isinstance(window.given, date):
        return f"stage {window.given}"
    if window.stage < 1:
        return f"{window.given} (before stage 1 is over)"
    return f"{window.given} (stage {window.stage}, in whole stages)"


def _limits(limits: Sequence[Limit]) -> Iterator[str]:
    alike: dict[str, list[int]] = {}
    for limit in limits:
        if limit.stage is None:
            yield f"A stage has {_allowance(limit)} ({FLAGS[limit.field]})"
        else:
            alike.setdefault(_allowance(limit), []).append(limit.stage)
    for text, stages in alike.items():
        where = f"Stage {stages[0]} has" if len(stages) == 1 else f"Stages {_runs(stages)} have"
        yield f"{where} {text} (--calendar)"


def _allowance(limit: Limit) -> str:
    if limit.field == "budget":
        return f"a budget of {_money(limit.value)}"
    if limit.field == "crews":
        return f"only {counted(limit.value, 'crew')}" if limit.value else "no crews"
    return f"room for only {counted(limit.value, 'work')}" if limit.value else "an embargo"


def _runs(stages: list[int]) -> str:
    """1 to 4, 7 and 8."""
    runs: list[list[int]] = []
    for stage in sorted(stages):
        if not runs or runs[-1][-1] + 1 < stage:
            runs.append([])
        runs[-1].append(stage)
    parts = [[f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run) for run in runs]
    return listing([text for part in parts for text in part])


def _money(value: float) -> str:
    return f"{value:,.2f}".removesuffix(".00") if value >= 1 else f"{value:.3g}"
