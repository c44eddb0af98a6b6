from datetime import date

import pytest

from roadmaint.model.works import Restriction, Work


def test_every_column(load):
    works = load(
        works="work_id,name,link_id,from_node,to_node,both_directions,capacity_factor,extra_time,"
        "duration,earliest_start,latest_end,crews,cost,after,not_with,starts_with\n"
        "A,Bridge,,1,2,yes,0.5,,2,2,6,3,100,B,C;D,\n"
        "B,,c,,,,,4,,2027-03-01,2027-06-30,,,,,C\n"
        "A,,e,1,3,,,,2,,,,100,,D;C,\n"
        "C,,d,,,,,,,,,,,,,\n"
        "D,,d,,,,0,,,,,0,,,,\n"
    ).works
    halved = (Restriction(0, 0.5), Restriction(1, 0.5), Restriction(4))
    window = {"earliest_start": date(2027, 3, 1), "latest_end": date(2027, 6, 30)}
    assert works == (
        Work("A", halved, "Bridge", 2, 2, 6, 3, 100, after=("B",), not_with=("C", "D")),
        Work("B", (Restriction(2, 1, 4),), starts_with=("C",), **window),
        Work("C", (Restriction(3),)),
        Work("D", (Restriction(3),), crews=0),
    )


def test_rows_without_an_id_are_works_named_after_their_link(load):
    works = load(works="from,to,link\n1,2,\n1,2,\n,,c\n").works
    assert [work.id for work in works] == ["1-2", "1-2#2", "c"]


def test_a_link_named_twice_alike_counts_once(load):
    (work,) = load(works="work,link,both_directions\nA,a,yes\nA,b,yes\n").works
    assert work.restrictions == (Restriction(0), Restriction(1))


@pytest.mark.parametrize("cell", ["High St;B+C", '"High St, B+C"', "High St + B+C", "High St B+C;"])
def test_ids_in_a_rule_may_hold_separators(load, cell):
    works = load(works=f"work,link,after\nHigh St,a,\nB+C,b,\nZ,c,{cell}\n").works
    assert works[2].after == ("High St", "B+C")


@pytest.mark.parametrize(
    ("works", "expected"),
    [
        ("work,from,to\nA,3,1", "works.csv, line 2: work 'A': unknown link 3 → 1; there is only"),
        ("work,from,to\nA,1,9", "the network has no node '9'"),
        ("work,link\nA,z", "line 2: work 'A': unknown link: the network has no link_id 'z'"),
        ("work,from,to\nA,1,", "no link is named"),
        ("work,from,to\nA,2,3", "parallel links ('c' and 'd'); choose one with link_id"),
        ("work,link,from,to\nA,a,2,1", "link 'a' runs 1 → 2, not 2 → 1"),
        ("work,link,both_directions\nA,e,yes", "there is no link 3 → 1"),
        ("work,link,both_directions\nA,a,maybe", "'maybe' is neither yes nor no"),
        ("work,link,capacity_factor\nA,a,50", "capacity_factor '50' is above 1"),
        ("work,link,capacity_factor\nA,a,-0.1", "is negative"),
        ("work,link,capacity_factor\nA,a,nan", "is not a finite number"),
        ("work,link,extra_time\nA,a,inf", "is not a finite number"),
        ("work,link,duration\nA,a,1.5", "whole number"),
        ("work,link,duration\nA,a,0", "whole number"),
        ("work,link,latest_end\nA,a,46447", "write a date as"),
        ("work,link,cost\nA,a,1\nA,b,2", "line 3: work 'A': its rows disagree: cost is '2' here"),
        ("work,link,capacity_factor\nA,a,0\nA,a,0.5", "line 3: work 'A': its rows disagree"),
        (
            "work,link,after\nW01,a,\nB,b,w01",
            "line 3: work 'B': after names an unknown work, 'w01'",
        ),
        ("work,link,not_with\nA,a,A", "not_with names the work itself"),
        ("work,link,after\nA,a,B\nB,b,C\nC,c,A", "'A' after 'B' after 'C' after 'A'"),
        ("work,link,duration,earliest,latest\nA,a,3,2,3", "line 2: work 'A': its window"),
        ("work,link,earliest,latest\nA,a,2027-05-01,2027-04-01", "is before earliest_start"),
        ('work,link\n"A\x1b[2J",a', r"'A\x1b[2J' holds a line break or another control"),
        ("work,link\n", "no rows of works"),
    ],
)
def test_bad_works_are_refused_by_name_and_line(refusal, works, expected):
    assert expected in refusal(works=works)


def test_a_mistyped_capacity_factor_does_not_close_the_road(refusal):
    assert "did you mean 'capacity_factor'?" in refusal(works="link,capacity_facter\na,0.5")


def test_all_errors_come_at_once_in_line_order(refusal):
    lines = refusal(works="work,link,crews,after\nA,a,,Q\nB,z,,\nC,a,two,\n").splitlines()
    assert [line.split(", line ")[1][0] for line in lines] == ["2", "3", "4"]
