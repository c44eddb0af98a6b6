import pytest

from roadmaint.errors import InputError
from roadmaint.loaders.programme.calendar import load_calendar
from roadmaint.model.limits import CalendarRow
from support.commands import write

HEADER = "stage,demand_factor,max_concurrent,crews,budget"


def test_blanks_keep_the_default_and_zero_is_an_embargo(tmp_path):
    path = write(tmp_path / "calendar.csv", HEADER, "4,,0,,", "1,0.8,,2,50")
    assert load_calendar(path) == {4: CalendarRow(None, 0), 1: CalendarRow(0.8, None, 2, 50)}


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
