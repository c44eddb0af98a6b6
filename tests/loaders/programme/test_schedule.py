from datetime import date

import pytest

from roadmaint.errors import InputError
from roadmaint.loaders.programme.schedule import ScheduleFile
from roadmaint.model.limits import Limits
from roadmaint.timing.staging import on_stages
from support.commands import write
from support.networks import work

DATED = Limits(1, start=date(2027, 3, 1))


@pytest.fixture
def schedule(tmp_path):
    def schedule(*rows, limits=DATED, header="work_id,start"):
        path = write(tmp_path / "own.csv", header, *rows)
        works = [work(name, 0) for name in ("A", "B", "=1+1")]
        return ScheduleFile(path, works).starts(on_stages(works, limits), limits)

    return schedule


def test_a_date_stands_for_the_stage_that_it_falls_in(schedule):
    assert schedule("A,2027-03-07", "B,2027-03-08") == {"A": 1, "B": 2}


def test_in_an_export_whichever_was_edited_holds(schedule):
    rows = "A,1,1,2027-03-15,2027-03-07", "B,4,2,2027-03-08,2027-03-14"
    assert schedule(*rows, header="work_id,start,end,start_date,end_date") == {"A": 3, "B": 4}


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
