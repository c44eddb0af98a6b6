from datetime import date

import pytest

from roadmaint.errors import InputError
from roadmaint.loaders.programme.schedule import load_schedule
from roadmaint.model.limits import Limits
from support.commands import write
from support.networks import work

DATED = Limits(1, start=date(2027, 3, 1))


@pytest.fixture
def schedule(tmp_path):
    def schedule(*rows, limits=DATED):
        path = write(tmp_path / "own.csv", "work_id,start", *rows)
        return load_schedule(path, [work(name, 0) for name in ("A", "B", "=1+1")], limits)

    return schedule


def test_a_date_stands_for_the_stage_that_it_falls_in(schedule):
    assert schedule("A,2027-03-07", "B,2027-03-08") == {"A": 1, "B": 2}


def test_a_spreadsheets_guard_against_formulas_is_taken_off(schedule):
    assert schedule("'=1+1,3") == {"=1+1": 3}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Z,1", "unknown work 'Z'"),
        ("A,2", "work 'A'"),
        ("B,", "start is blank"),
        ("B,0", "start"),
        ("B,1.5", "start"),
        ("B,999999999", "start"),
        ("B,2027-02-28", "before the first stage"),
    ],
)
def test_a_bad_row_is_refused_by_line(schedule, row, cause):
    with pytest.raises(InputError, match=f"own.csv, line 3: .*{cause}"):
        schedule("A,1", row)


def test_a_date_needs_a_calendar(schedule):
    with pytest.raises(InputError, match="give --start"):
        schedule("A,2027-03-01", limits=Limits(1))
