import zipfile
from datetime import date

import openpyxl
import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import load_city, load_works
from roadmaint.loaders.programme.calendar import load_calendar
from roadmaint.model.works import Restriction, Work

COVER = [["Project", "Spring programme"], ["Name", "Draft"]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


@pytest.fixture
def works(load, tmp_path):
    def works(book, sheet=""):
        if book:
            book.save(tmp_path / "book.xlsx")
        return load_works(tmp_path / f"book.xlsx{sheet}", load().network).works

    return works


def test_one_workbook_holds_a_whole_city(tmp_path):
    workbook(
        Cover=COVER,
        Links=[["From", "To", "Capacity", "Time"], [1, 2, 900, 1.234], [2, 1, 900, 2]],
        Demand=[["Peak"], [None, None, 1, 2], [None, 1, 0, 40], [None, 2, 5]],
        Works=[["link"], [2]],
        Calendar=[["stage", "demand_factor"], [2, 0.8]],
    ).save(tmp_path / "city.xlsx")
    for path in (tmp_path, tmp_path / "city.xlsx"):
        city = load_city(path)
        assert city.network.links.free_flow_time.tolist() == [1.234, 2]
        assert city.network.demand.trips.tolist() == [40, 5]
        assert city.works == (Work("2", (Restriction(1),)),)
    assert load_calendar(tmp_path / "city.xlsx")[0].row.demand_factor == 0.8


def test_typed_and_merged_cells(works):
    header = ["work", "link", "capacity_factor (%)", "latest_end"]
    book = workbook(Cover=COVER, List=[header, ["A", "a", 0.07, date(2027, 4, 3)], [None, "b"]])
    book["List"]["C2"].number_format = "0%"
    book["List"].merge_cells("A2:A3")
    book["List"].merge_cells("C2:C3")
    both = (Restriction(0, 0.07), Restriction(1, 0.07))
    assert works(book) == (Work("A", both, latest_end=date(2027, 4, 3)),)


def test_several_fitting_sheets_need_a_name(works):
    book = workbook(Spring=[["link"], ["a"]], Autumn=[["link"], ["b"]])
    with pytest.raises(InputError, match=r"book\.xlsx#SHEET, among 'Spring' and 'Autumn'"):
        works(book)
    with pytest.raises(InputError, match="no sheet 'Winter'"):
        works(book, "#Winter")
    assert works(book, "#autumn")[0].id == "b"
    book["Autumn"].sheet_state = "hidden"
    assert works(book)[0].id == "a"


def test_a_formula_counts_only_with_its_saved_value(works, tmp_path):
    book = workbook(S=[["link", "capacity_factor", "notes"], ["a", "=1/4", "=1+1"]])
    with pytest.raises(InputError, match="row 2: capacity_factor is a formula with no saved"):
        works(book)
    with zipfile.ZipFile(tmp_path / "book.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as archive:
        for name, data in parts.items():
            for empty in (b"<v />", b"<v/>", b"<v></v>"):
                data = data.replace(b"1/4</f>" + empty, b"1/4</f><v>0.25</v>")
            archive.writestr(name, data)
    assert works(None)[0].restrictions == (Restriction(0, 0.25),)


@pytest.mark.parametrize(("cell", "expected"), [("1,234", "--decimal"), ("#REF!", "the error")])
def test_real_numbers_vouch_for_no_text(works, cell, expected):
    with pytest.raises(InputError, match=expected):
        works(workbook(S=[["link", "cost"], ["a", 0.5], ["b", cell]]))
