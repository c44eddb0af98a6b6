import pytest

from roadmaint.loaders.tables.hours import days_and_hours, days_of, hours_of
from roadmaint.model.week import first_of, pattern


@pytest.mark.parametrize(
    ("days", "texts"),
    [
        ("Mon-Fri", ["Mon-Fri", "monday to Friday", "Weekdays", "M-F", "Mo – Fr", "Mon.-Fri."]),
        ("Sat-Sun", ["Sat & Sun", "weekends only", "Sun/Sat", "Saturdays and Sundays"]),
        ("Mon, Fri-Sun", ["Fri-Mon", "Mon;Fri;weekend"]),
        ("Mon-Sun", ["daily", "7 days", "every day", "all"]),
        ("Tue, Thu", ["Tues, Thurs"]),
    ],
)
def test_days(days, texts):
    assert {days_of(text) for text in texts} == {days}


@pytest.mark.parametrize(
    ("hours", "texts"),
    [
        ("20:00-05:00", ["20:00-05:00", "8pm-5am", "8 P.M. to 5 a.m.", "2000–0500", "20h-5h"]),
        ("09:30-15:30", ["9:30-15:30", "9.30 - 15.30", "930-1530", "9:30am-3:30pm"]),
        ("19:00-24:00", ["19:00-24:00", "19:00-00:00", "7pm to midnight"]),
        ("00:00-24:00", ["24h", "24/7", "all day", "00:00-00:00"]),
        ("07:00-09:00, 16:00-19:00", ["16-19 and 07-09"]),
    ],
)
def test_hours(hours, texts):
    assert {hours_of(text) for text in texts} == {hours}


@pytest.mark.parametrize(
    "text", ["9-5", "9:30-3:30", "8-5am", "nights", "8", "25:00-05:00", "9-x-17"]
)
def test_hours_that_could_be_misread_are_refused(text):
    with pytest.raises(ValueError, match=r"\d\d:\d\d"):
        hours_of(text)


@pytest.mark.parametrize("text", ["5", "T", "not Sundays", "Mon-Wed-Fri", "-"])
def test_days_that_could_be_misread_are_refused(text):
    with pytest.raises(ValueError, match="Mon-Fri"):
        days_of(text)


def test_a_night_belongs_to_the_day_on_which_it_begins():
    sunday_night = pattern(*days_and_hours("Sun 22:00-06:00"))
    assert sunday_night == pattern("Sun", "22:00-24:00") | pattern("Mon", "00:00-06:00")
    assert (first_of(sunday_night), sunday_night.bit_count()) == ("Mon 00:00", 8 * 60)
