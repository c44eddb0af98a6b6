"""Laying a work out: by example, and against a walk through real hours."""

import random
from dataclasses import replace
from datetime import date, time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from roadmaint.model.clock_changes import true_minutes
from roadmaint.model.limits import Limits
from roadmaint.model.spells import moment_of
from roadmaint.scheduling.checker.walk import walk
from roadmaint.timing.layout import booked_moment, lay_out
from support.hours import BY_DAY, DAY, HOUR, Walker
from support.networks import work
from support.weeks import CLOCKS_CHANGE, ZONE, random_job

MONDAY, FRIDAY = date(2027, 3, 1), date(2027, 3, 5)
LIMITS = Limits(None, start=MONDAY, by_hour=True, time_zone=ZONE)
DAYS = {"working_days": "Mon-Fri", "working_hours": "07:00-17:00"}
NIGHTS = {"working_days": "Mon-Fri", "working_hours": "20:00-05:00"}


def laid(job, day, limits=LIMITS):
    return lay_out(job, moment_of(day, job.start_time), limits)


def hours(layout, zone=ZONE):
    return sum(true_minutes(zone, spell.begins, spell.ends) for spell in layout.spells) / 60


def ends(layout):
    spells = layout.spells
    return f"{spells[0].start:%a %d %H:%M}", f"{max(s.end for s in spells):%a %d %H:%M}"


@pytest.mark.parametrize(
    ("row", "day", "first", "last", "amount"),
    [
        ({"shifts": 4, **DAYS}, FRIDAY, "Fri 05 07:00", "Wed 10 17:00", 40),
        ({"shifts": 2.5, **DAYS}, FRIDAY, "Fri 05 07:00", "Tue 09 12:00", 25),
        ({"shifts": 1, **DAYS}, FRIDAY + DAY, "Mon 08 07:00", "Mon 08 17:00", 10),
        ({"shifts": 2, **NIGHTS}, FRIDAY, "Fri 05 20:00", "Tue 09 05:00", 18),
        ({"hours": 9, **NIGHTS}, FRIDAY, "Fri 05 20:00", "Sat 06 05:00", 9),
        ({"hours": 15, **DAYS}, FRIDAY, "Fri 05 07:00", "Mon 08 12:00", 15),
        ({"duration_days": 7, **DAYS}, FRIDAY, "Fri 05 07:00", "Thu 11 17:00", 50),
        ({"duration_days": 1}, MONDAY, "Mon 01 00:00", "Tue 02 00:00", 24),
        ({"duration": 2}, MONDAY, "Mon 01 00:00", "Mon 15 00:00", 336),
        ({"hours": 24}, date(2027, 3, 28), "Sun 28 00:00", "Mon 29 01:00", 24),
        ({"hours": 24}, date(2027, 10, 31), "Sun 31 00:00", "Sun 31 23:00", 24),
    ],
)
def test_the_end_follows_from_the_start(row, day, first, last, amount):
    layout = laid(work("A", 0, **row), day)
    assert (*ends(layout), hours(layout)) == (first, last, amount)


def test_a_booking_moved_over_a_weekend_keeps_its_hours():
    job = work("A", 0, start=MONDAY + 2 * DAY, end=FRIDAY, **DAYS)
    assert ends(laid(job, FRIDAY)) == ("Fri 05 07:00", "Tue 09 17:00")
    assert laid(job, MONDAY).days == (MONDAY, MONDAY + 2 * DAY)


def test_shifts_moved_to_shorter_days_keep_the_hours_that_are_booked():
    job = work("A", 0, start=MONDAY, shifts=2, working_hours=BY_DAY)
    assert hours(laid(job, FRIDAY + DAY)) == 24


def test_a_night_that_is_moved_onto_the_change_of_the_clocks_ends_an_hour_later():
    night = work("A", 0, start=FRIDAY, start_time=time(22), end=FRIDAY + DAY, end_time=time(6))
    assert ends(laid(night, date(2027, 3, 27))) == ("Sat 27 22:00", "Sun 28 07:00")


def test_phases_keep_their_gap_when_the_first_grows():
    first = work("A", 0, phase="1", start=MONDAY, end=MONDAY + DAY, **DAYS)
    second = work("A", 1, phase="2", start=FRIDAY, end=FRIDAY)
    layout = laid(work("A", 0, 1, start=MONDAY, phases=(first, second)), FRIDAY)
    assert [f"{spell.start:%a %d}" for spell in layout.spells] == ["Fri 05", "Mon 08", "Thu 11"]


def test_phases_keep_their_overlap_when_the_first_shrinks():
    first = work("A", 0, phase="1", start=FRIDAY, end=FRIDAY + 3 * DAY, **DAYS)
    second = work("A", 1, phase="2", start=FRIDAY + 3 * DAY, end=FRIDAY + 4 * DAY)
    layout = laid(work("A", 0, 1, start=FRIDAY, phases=(first, second)), MONDAY + 2 * DAY)
    assert [f"{spell.start:%a} {spell.phase}" for spell in layout.spells] == [
        "Wed 1",
        "Thu 2",
        "Thu 1",
    ]


@st.composite
def moves(draw):
    """A booked job near a change of the clocks, its limits, and by how many stages it moves."""
    start = draw(st.sampled_from(CLOCKS_CHANGE)) - draw(st.integers(0, 20)) * DAY
    job = random_job(random.Random(draw(st.integers(0, 10**6))), "A", [0, 1, 2], start, 6)
    limits = replace(LIMITS, start=start - 3 * DAY, stage_days=draw(st.integers(1, 30)))
    return job, limits, draw(st.integers(-8, 8))


@given(moves())
def test_a_move_conserves_the_amount_of_work(move):
    job, limits, stages = move
    booked = booked_moment(job, limits)
    before = lay_out(job, booked, limits)
    after = lay_out(job, booked + stages * limits.stage_minutes, limits)
    for phase in job.every_phase:
        was, now = (
            hours(each._replace(spells=[s for s in each.spells if s.phase == phase.phase]))
            for each in (before, after)
        )
        assert now >= was > 0
        if phase.amount.unit in ("booking", "hours"):
            assert now == pytest.approx(was, abs=1 / 59)


@given(moves())
def test_the_layout_the_checker_and_real_hours_agree(move):
    job, limits, stages = move
    begins = booked_moment(job, limits) + stages * limits.stage_minutes
    layout, walked = lay_out(job, begins, limits), walk(job, begins, limits, is_booked=True)
    assert [(each.begins, each.ends) for each in walked] == [each[:2] for each in layout.on_site]
    assert sorted(run for each in walked for run in each.at_work) == [s[:2] for s in layout.spells]

    real = Walker(limits).lay(job, limits.stage_at(begins), as_in_its_row=True)
    if not any(phase.hours[-1].date() in CLOCKS_CHANGE for phase in real):  # see `is_ambiguous`
        assert hours(layout) == sum(len(phase.hours) for phase in real)
        assert max(s.end for s in layout.spells) == max(phase.hours[-1] for phase in real) + HOUR


@pytest.mark.parametrize(
    ("zone", "day", "length"),
    [
        ("America/New_York", date(2027, 3, 14), 23),
        ("America/New_York", date(2027, 11, 7), 25),
        ("Australia/Lord_Howe", date(2027, 10, 3), 23.5),
        ("America/Havana", date(2027, 3, 14), 23),  # at midnight
        ("America/Santiago", date(2027, 4, 3), 25),  # in the day's last hour
        ("America/Phoenix", date(2027, 3, 14), 24),
    ],
)
def test_a_day_has_its_true_length_in_any_zone(zone, day, length):
    job, limits = work("A", 0, start=day, end=day), replace(LIMITS, time_zone=zone)
    assert hours(laid(job, day, limits), zone) == length
    assert walk(job, moment_of(day), limits, is_booked=True)[0].minutes == 60 * length
