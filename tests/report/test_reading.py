from datetime import date, timedelta
from types import SimpleNamespace

import pytest

from roadmaint.model.plan import Slot, Stage
from roadmaint.report.reading import Reader


def reader():
    days = [date(2027, 3, 1) + timedelta(weeks=week) for week in range(4)]
    stages = [Stage(1, (), 0, 0, start_date=d, end_date=d + timedelta(6)) for d in days]
    slots = [
        Slot(work, 1, 1, name=name)
        for work, name in (("3", "Gas"), ("4", "Gas"), ("B-1", "Bridge"))
    ]
    plan = SimpleNamespace(
        stage_days=7, stages=stages, slots=slots, relative_gap=None, covers="", limits=None
    )
    return Reader(plan)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (
            "Stage 3 has 4 under way (3, B-1, 4), over its limit of 3 concurrent works.",
            "The week of 15 Mar 2027 would have 4 under way (Gas (3), Bridge, Gas (4)), over its "
            "limit of 3 concurrent works.",
        ),
        (
            "4 works moved, over the limit of 3 (--max-moves).",
            "4 works would move, over the limit of 3.",
        ),
        (
            "3 ends on 2027-03-28, after its latest end, 2027-03-21.",
            "Gas (3) would end on 28 Mar 2027, after its latest end, 21 Mar 2027.",
        ),
    ],
)
def test_a_rule_is_put_in_names_and_dates_and_its_numbers_stay(rule, words):
    assert reader().objection(rule) == words
