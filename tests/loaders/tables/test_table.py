"""Tables as people save them give the clean file's result, or a message."""

import random
from datetime import date

import numpy as np
import pytest

from roadmaint.errors import InputError
from roadmaint.model.works import Restriction, Work

CLEAN = "work_id,name,from_node,to_node,capacity_factor,cost\nA,Café,1,2,0.5,1250.5\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "saved",
    [
        *(
            CLEAN.encode(codec)
            for codec in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("é", "e\u0301"),
        CLEAN.replace("\n", ",,\n,,,\n\n"),
        CLEAN.replace("1,2,0.5,1250.5", '1.0,2.00,50%,"$1,250.50"'),
        CLEAN.replace("work_id,name,from_node,to_node", "Project ID,NAME,From,To Node"),
        "Works, by cost\n\n" + CLEAN,
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS.replace("1250", "1.250"),
        SEMICOLONS.replace("1250", "1\u202f250"),
    ],
)
def test_a_saved_form_equals_the_clean_file(load, saved):
    assert load(works=saved).works == (Work("A", (Restriction(0, 0.5),), "Café", cost=1250.5),)


def test_a_code_page_is_never_guessed_in_silence(load):
    saved = "link,name\na,Dvořák\n".encode("cp1250")
    assert "--encoding" in load(works=saved).warnings[0]
    assert load(works=saved, encoding="cp1250").works[0].name == "Dvořák"


@pytest.mark.parametrize(
    ("works", "point", "comma"),
    [("link;cost\na;1,234", 1234, 1.234), ("link;cost\na;1.234", 1.234, 1234)],
)
def test_an_ambiguous_number_needs_its_flag(load, refusal, works, point, comma):
    assert "--decimal" in refusal(works=works)
    assert load(works=works, decimal="point").works[0].cost == point
    assert load(works=works, decimal="comma").works[0].cost == comma


def test_other_cells_settle_a_number_or_date(load):
    work = load(works="link;cost;latest\na;1.234;03/04/2027\nb;0,5;04/25/2027").works[0]
    assert (work.cost, work.latest_end) == (1234, date(2027, 3, 4))


def test_one_decimal_comma_does_not_turn_points_into_thousands(refusal):
    assert "may mean 1.234 or 1234" in refusal(works='link,cost\na,1.234\nb,"0,5"')


def test_a_name_loses_its_control_characters(load):
    assert load(works='link,name\na,"High\n\x1bStreet"').works[0].name == "High Street"


def test_an_ambiguous_date_needs_its_flag(load, refusal):
    works = "link,latest_end\na,03/04/2027"
    assert "--date-order" in refusal(works=works)
    assert load(works=works, date_order="dmy").works[0].latest_end == date(2027, 4, 3)
    assert load(works=works, date_order="mdy").works[0].latest_end == date(2027, 3, 4)


@pytest.mark.parametrize(
    "cell", ["2027/4/3", "2027-04-03 00:00:00", "3.4.2027", "03-Apr-27", '"April 3rd, 2027"']
)
def test_date_spellings(load, cell):
    assert load(works=f"link,latest_end\na,{cell}").works[0].latest_end == date(2027, 4, 3)


@pytest.mark.parametrize(
    ("works", "expected"),
    [
        ('Title\n\nlink,name\na,"two\nlines"\n\nz,', "line 7: work 'z': unknown link"),
        ("link,capacity_factor\na,0,5", "line 2: 3 cells, but the header has 2"),
        ('link,name\na,"open\nb,x\n', "line 2: a quotation mark"),
        ("link,cost,Cost\na,1,2", "all mean cost"),
        ("1,2\n3,4", "no header"),
        ("\n", "is empty"),
        (b"PK\x03\x04", "not a text file"),
    ],
)
def test_a_broken_table_is_refused(refusal, works, expected):
    assert expected in refusal(works=works)


@pytest.mark.parametrize(
    ("role", "text"),
    [
        ("works", CLEAN),
        ("works", "work,link,duration,earliest,latest,after\nA,a,2,1,4,\nB,b,1,1.2.2027,,A\n"),
        ("links", "from,to,capacity,fft,b\n1,3,900,7.5,0.1\n2,1,900,2,0\n"),
        ("links", "<FIRST THRU NODE> 1\n<END OF METADATA>\n1 3 9 1 2 0.1 4;\n2 1 9 1 2 0 4;\n"),
        ("demand", "<TOTAL OD FLOW> 9\n<END OF METADATA>\nOrigin 1\n2 : 4; 3 : 5;\n"),
        ("nodes", "node,x,y\n1,0.5,-2\n2,1,1\n"),
    ],
)
def test_damage_gives_a_valid_network_or_a_clean_error(load, role, text):
    rng = random.Random(1)
    debris = [b"", b"nan", b"1e999", b"\r", *(bytes([byte]) for byte in b'\0\xff\n\t",;:.-%09 ')]
    refused = 0
    for _ in range(150):
        data = bytearray(text.encode())
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.randint(0, 3)] = rng.choice(debris)
        try:
            links = load(**{role: bytes(data)}).network.links
        except InputError:
            refused += 1
            continue
        values = np.array([links.capacity, links.free_flow_time, links.b, links.power])
        assert (np.isfinite(values) & (values >= 0)).all()
        assert (links.capacity[links.b > 0] > 0).all()
    assert 0 < refused < 150


def test_a_stray_byte_does_not_garble_a_utf8_file(refusal):
    assert "line 3: not utf-8" in refusal(works="link,name\na,Café\n".encode() + b"b,\x92")


def test_a_row_of_totals_is_no_link(load):
    city = load(links="link_id,from,to,capacity,time\na,1,3,9,1\nb,2,1,9,1\nTotal,3,4,18,2")
    assert city.network.links.ids == ("a", "b")
    assert any("totals are skipped, on line 4" in note for note in city.assumptions)


def test_the_decimal_flag_holds_for_a_file_with_tabs(load):
    city = load(works="link\tcost\na\t1.234", decimal="comma")
    assert city.works[0].cost == 1234
    assert "1.234 is read as 1234" in city.warnings[0]
    assert city.network.links.free_flow_time[0] == 7.5


@pytest.mark.parametrize("heading", ["Time (s)", "fft [sec]", "free_flow_time_seconds"])
def test_a_time_in_a_heading_is_converted(load, heading):
    city = load(
        links=f"from,to,capacity,{heading}\n1,3,9,90\n2,1,9,30",
        works="link,extra_time (h)\n1,0.5",
    )
    assert city.network.links.free_flow_time == pytest.approx([1.5, 0.5])
    assert city.works[0].restrictions[0].extra_time == pytest.approx(30)
    assert "from seconds to minutes" in " ".join(city.assumptions)


def test_a_percent_heading_is_applied_or_queried(load, refusal):
    works = load(works="link,capacity_factor (%)\na,50\nb,1\nc,20%").works
    assert [work.restrictions[0].capacity_factor for work in works] == [0.5, 0.01, 0.2]
    assert "a share or a percentage" in refusal(works="link,capacity_factor (%)\na,1")


def test_an_unknown_unit_is_warned_of(load):
    assert "not converted" in load(works="link,crews (FTE)\ne,14").warnings[0]
