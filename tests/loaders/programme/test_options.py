"""Periods, working hours and options, as files give them."""

from datetime import date

import h5py
import numpy as np
import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import LoadOptions, load_city
from roadmaint.model.week import ALWAYS
from support.commands import EXAMPLE, write

HEAD = "period,days,hours,demand_factor,demand"
DAYTIME = "day,Mon-Fri,07:00-19:00,1,"


@pytest.fixture
def city(tmp_path):
    def load(*works, periods=(DAYTIME,), **options):
        if not isinstance(periods, str | None):
            periods = write(tmp_path / "periods.csv", HEAD, *periods)
        path = write(tmp_path / "works.csv", *works) if works else None
        return load_city(EXAMPLE, works=path, options=LoadOptions(periods=periods, **options))

    return load


def test_a_row_without_an_option_is_part_of_every_one(city):
    (work,) = city(
        "work_id,option,link_id,capacity_factor,duration,cost,working_hours",
        "A,,1,0.9,,,",
        "A,close,6,0,1,10,",
        "A,Days,6,0,3,20,Mon-Fri 9am-3pm",
        "A,days,9,0.5,,,",
    ).works
    assert [[each.link for each in way.restrictions] for way in work.options] == [[0, 5], [0, 5, 8]]
    assert [(w.option, w.duration, w.cost, w.working_days, w.working_hours) for w in work.jobs] == [
        ("close", 1, 10, None, None),
        ("Days", 3, 20, "Mon-Fri", "09:00-15:00"),
    ]


def test_one_end_beside_several_durations_marks_the_booked_option(city):
    (work,) = city(
        "work_id,option,link_id,capacity_factor,start,end,duration",
        "A,half,6,0.5,2027-03-01,2027-03-07,3 weeks",
        "A,close,6,0,2027-03-01,2027-03-07,1 week",
    ).works
    assert (work.option, work.end) == ("close", date(2027, 3, 7))
    assert [way.duration_days for way in work.options] == [21, 7]


def test_working_days_that_are_a_number_are_a_duration(city):
    (work,) = city("work_id,link_id,Working days", "A,6,10").works
    assert (work.amount, work.working_days) == ((10, "shifts"), "Mon-Fri")


def test_the_usual_options_are_offered_with_their_assumptions(city):
    rows = "work_id,link_id,duration,cost,external,start", "A,6,10 days,100,,", "B,9,1,0,yes,1"
    found = city(*rows, periods="typical", offer=["all", "nights=2,1.1"])
    assert [(w.option, w.duration_days, w.cost) for w in found.works[0].options] == [
        ("as given", 10, 100),
        ("nights", 21, 110),
        ("off-peak", 21, 120),
        ("weekends", 35, 150),
    ]
    assert not found.works[1].options
    assert sum("own guess (--offer)" in text for text in found.assumptions) == 2


@pytest.mark.parametrize(("hours", "busiest"), [(1, 1.0), (3, 1.0), (24, 78 * 24 / 1050)])
def test_the_typical_week_covers_every_hour_once(city, hours, busiest):
    week = city(periods="typical", demand_hours=hours).network.week
    assert week.minutes == ALWAYS
    assert max(p.demand_factor for p in week.periods) == pytest.approx(busiest, abs=0.01)
    assert "Victoria" in week.assumed


def test_an_omx_files_matrices_are_the_periods_demands(city, tmp_path):
    with h5py.File(tmp_path / "trips.omx", "w") as file:
        file["lookup/zones"] = [1, 2]
        file["data/AM"], file["data/late"] = np.array([[0, 7], [0, 0]]), np.array([[0, 9], [0, 0]])
    rows = "am,Mon,07:00-09:00,,trips.omx", "pm,Mon,16:00-18:00,,trips.omx#late"
    week = city(periods=[*rows, f"own,Tue,,,{EXAMPLE / 'demand.csv'}"]).network.week
    assert [period.matrix for period in week.periods] == [1, 2, 0]
    assert [demand.trips.tolist() for _, demand in week.matrices] == [[7], [9]]
    with pytest.raises(InputError, match=r"line 2: .*trips.omx#NAME"):
        city(periods=["noon,Mon,,,trips.omx"])


@pytest.mark.parametrize(
    ("hours", "periods", "message"),
    [
        (
            "",
            [DAYTIME, "late,Thu,18:00-23:00,1,"],
            r"periods.csv, line 3: .*overlaps 'day'.*Thu 18",
        ),
        ("", ["n,Sun,22:00-08:00,1,", DAYTIME], "line 3: .*Mon 07:00"),
        ("", ["day,Mon,morning,1,"], "periods.csv, line 2: hours 'morning'"),
        ("", ["day,Mon,,1,absent.csv"], "periods.csv, line 2: .*absent.csv"),
        ("9-5", [DAYTIME], "works.csv, line 2: working_hours '9-5' may mean"),
        ("20:00-05:00", [DAYTIME], "works.csv, line 2: .*meet no period"),
        ("20:00-05:00", None, "works.csv, line 2: .*--periods"),
    ],
)
def test_faults_are_named_by_file_and_line(city, hours, periods, message):
    with pytest.raises(InputError, match=message):
        city("work_id,link_id,working_hours", f"A,6,{hours}", periods=periods)


def test_an_option_that_cuts_trips_off_is_named_by_its_line(city):
    found = city("work_id,option,link_id", "A,one,3", "A,both,3", "A,both,4")
    assert any("line 3: option 'both' of work 'A' leaves no route" in w for w in found.warnings)
