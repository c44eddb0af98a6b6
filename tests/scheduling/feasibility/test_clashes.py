from datetime import date

import pytest

from roadmaint.deadline import Deadline
from roadmaint.errors import NoScheduleError
from roadmaint.model.calendar import with_calendar
from roadmaint.model.limits import CalendarEntry, CalendarRow, Limits
from roadmaint.scheduling.feasibility.clashes import diagnose
from support.networks import braess, work
from support.programmes import MONDAY, Case, random_case


def has_schedule(case, problem):
    """By brute force. Without some of its works, a table allows what is left of each set."""
    works = list(problem.works.values())
    variant = case.varied(works=works, limits=problem.limits)
    if problem.any_set:
        variant.cost = lambda *_: 0.0
    elif case.table is not None:
        variant.table = {ids & frozenset(problem.works): 0.0 for ids in case.table}
    return not works or variant.has_schedule()


def test_the_rules_named_clash_and_the_changes_are_the_least_that_help():
    cases = (random_case(seed, table=seed % 3 > 0) for seed in range(700, 820))
    impossible = [case for case in cases if len(case.works) < 5 and not case.has_schedule()]
    assert len(impossible) > 25
    for case in impossible:
        found = diagnose(case.programme(), case.costs(), Deadline())
        core = found.core
        assert not has_schedule(case, core)
        assert all(has_schedule(case, rule.drop(core)) for rule in found.clash)
        for name in core.works:
            rest = {other: one for other, one in core.works.items() if other != name}
            assert has_schedule(case, core._replace(works=rest))
        whole = case.programme().problem
        problem = whole if found.enough else core
        assert found.changes
        for rule, steps in found.changes:
            assert has_schedule(case, rule.loosen(problem, steps))
            assert steps == 1 or not has_schedule(case, rule.loosen(problem, steps - 1))


def message(works, limits):
    with pytest.raises(NoScheduleError) as raised:
        Case(works, limits, network=braess()).plan()
    return str(raised.value)


def test_two_deadlines_and_a_ban_among_many_works():
    works = [work(f"W{number}", 3, duration=2) for number in range(150)]
    works += [
        work("A", 3, duration=2, latest_end=3, not_with=("B",)),
        work("B", 3, duration=2, latest_end=3),
    ]
    assert message(works, Limits(3)).splitlines() == [
        "No schedule exists. These rules clash:",
        "  - A and B each take 2 stages.",
        "  - A and B must both end by stage 3.",
        "  - A and B may not run together.",
        "Any one of these changes gives a schedule:",
        "  - Let A end in stage 4 (latest_end).",
        "  - Let B end in stage 4 (latest_end).",
        "  - Let A and B run together (not_with).",
    ]


def test_dates_are_moved_to_the_edge_of_a_stage():
    works = [work("A", 3, earliest_start=date(2027, 3, 3), latest_end=date(2027, 3, 12))]
    text = message([*works, work("B", 3, latest_end=date.max)], Limits(2, start=MONDAY))
    assert "Let A start on 2027-03-01" in text
    assert "Let A end on 2027-03-14" in text


def test_works_that_cut_trips_off_are_named():
    text = message([work("A", 0), work("B", 1), work("C", 3)], Limits(3, 1))
    assert "no route by A + B" in text
    assert "--cut-off-penalty" in text
    assert "C" not in text


def test_an_embargo_takes_one_line():
    entries = (CalendarEntry(1, 6, CalendarRow(max_concurrent=0), "Winter"),)
    text = message([work("A", 3)], with_calendar(Limits(1, 6, entries=entries)))
    assert "There is an embargo in stages 1 to 6 (Winter)" in text
    assert "Lift the embargo" in text
    assert "--stages 7" in text


def test_a_work_that_needs_more_than_any_stage_has():
    text = message([work("A", 3, crews=3), work("B", 3)], Limits(2, crews=2))
    assert "A takes 1 stage and 3 crews" in text
    assert "Raise --crews to 3" in text


def test_many_works_are_summed_up():
    works = [work(f"W{n}", 3, duration=1 + n % 2) for n in range(20)]
    text = message(works, Limits(1, 29))
    assert "20 works take 30 stages between them" in text
    assert "--stages 30" in text
    assert "Raise -V to 2" in text


def test_a_start_far_beyond_the_stages():
    text = message([work("A", 3, earliest_start=20270301)], Limits(1, 4))
    assert "Let A start in stage 4" in text
