import math
from datetime import date

from roadmaint.model.limits import CalendarRow, Limits, StageLimits


def test_a_calendar_row_overrides_only_what_it_gives_even_with_zero():
    limits = Limits(3, crews=4, calendar={2: CalendarRow(max_concurrent=0, budget=0)})
    assert limits.at(1) == StageLimits(1, 3, 4, math.inf)
    assert limits.at(2) == StageLimits(1, 0, 4, 0)


def test_stages_have_days_only_with_a_start():
    limits = Limits(1, start=date(2028, 2, 10), stage_days=10)
    assert limits.days(2) == (date(2028, 2, 20), date(2028, 2, 29))
    assert Limits(1).days(2) is None
