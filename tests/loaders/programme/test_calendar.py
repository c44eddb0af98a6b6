from datetime import date

import pytest

from roadmaint.errors import InputError
from roadmaint.loaders.programme.calendar import load_calendar
from roadmaint.model.calendar import with_calendar
from roadmaint.model.limits import CalendarRow, Limits
from support.commands import write

HEADER = "stage,demand_factor,max_concurrent,crews,budget"


def rows(path):
    return with_calendar(Limits(2, start=date(2027, 3, 1), entries=load_calendar(path))).calendar


def test_blanks_keep_the_default_and_zero_is_an_embargo(tmp_path):
    path = write(tmp_path / "calendar.csv", HEADER, "4,,0,,", "1,0.8,,2,50")
    assert rows(path) == {4: CalendarRow(), 1: CalendarRow(0.8, None, 2, 50)}
    assert [entry.is_embargo for entry in load_calendar(path)] == [True, False]


def test_a_range_of_dates_limits_each_stage_that_it_touches(tmp_path):
    path = write(
        tmp_path / "calendar.csv",
        "Event,From,To,Embargo,Demand factor,Max works",
        "Festival,2027-03-07,2027-03-08,yes,,",
        "Holiday,2027-03-15,2027-03-23,,0.3,4",
    )
    assert rows(path) == {
        1: CalendarRow(),  # an embargo holds on its own days, and limits no stage
        2: CalendarRow(),
        3: CalendarRow(0.3, 4),
        4: CalendarRow(0.8, 2),  # two quiet days of seven, and five under the usual limit
    }
    overlapping = write(path, "start,end,demand", "2027-03-01,2027-03-09,0.5", "2027-03-09,,0.7")
    with pytest.raises(InputError, match=r"line 3: .*overlaps"):
        rows(overlapping)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,,,,9", "stage 1"),
        (",1,,,", "stage is blank"),
        ("0,1,,,", "stage"),
        ("2,0,,,", "demand_factor must be above 0"),
        ("2,,1.5,,", "must be a whole number"),
        ("2,,inf,,", "max_concurrent"),
        ("2,,,-1,", "crews"),
    ],
)
def test_a_bad_row_is_refused_by_line(tmp_path, row, cause):
    with pytest.raises(InputError, match=f"calendar.csv, line 3: .*{cause}"):
        load_calendar(write(tmp_path / "calendar.csv", HEADER, "1,1,,,", row))


def test_a_mistyped_column_is_not_ignored(tmp_path):
    with pytest.raises(InputError, match="max_concurrent"):
        load_calendar(write(tmp_path / "calendar.csv", "stage,max_concurent", "1,0"))
