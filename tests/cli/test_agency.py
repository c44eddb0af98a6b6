"""An agency's model, from its files to a plan."""

import csv
import itertools
import shutil

import h5py
import numpy as np
import openpyxl
import pytest

import roadmaint
from support.commands import document, printed, refusal, write

pytestmark = pytest.mark.usefixtures("no_networks")
LINKS = (
    "link_id,from_node,to_node,capacity,free_flow_time,b,allowed_uses",
    "main,1,2,1000,10,0,",
    "lane,1,3,1000,6,0,car",
    "lane2,3,2,1000,6,0,",
    "ring,1,4,1000,20,0,auto",
    "ring2,4,2,1000,20,0,",
    "far,1,5,1000,30,0,",
    "far2,5,2,1000,30,0,",
)


@pytest.fixture
def folder(tmp_path):
    """With no congestion, so that every cost can be read off the links."""
    write(tmp_path / "links.csv", *LINKS)
    write(tmp_path / "demand.csv", "origin,destination,Cars,Trucks", "1,2,100,10")
    write(tmp_path / "fleet.csv", "class,pce,value_of_time", "car,1,6", "truck,2.5,600")
    return tmp_path


def loaded(folder, *flags, works=None):
    flags += ("--works", write(folder / "w.csv", *works)) if works else ()
    return document(
        "load", folder, "--name", "n", "--replace", "--classes", folder / "fleet.csv", *flags
    )


def omx(path, **matrices):
    with h5py.File(path, "w") as file:
        for name, trips in matrices.items():
            file[f"data/{name}"] = np.array([[0, trips], [0, 0]])
    return path


@pytest.mark.parametrize("flags", [(), ("--compact-demand",)])
def test_classes_count_as_vehicles_and_keep_to_their_links(folder, flags):
    found = loaded(
        folder, *flags, works=("work_id,link_id,closed_to", "limit,main,Trucks", "shut,main,all")
    )
    assert found["by_class"] == {"car": 100, "truck": 10}
    assert "to truck" in found["understood"][0]
    for works, costs in (("", (1000, 100)), ("limit", (1000, 400)), ("shut", (1200, 400))):
        assigned = document("assign", "--works", works)
        assert tuple(assigned["by_class"].values()) == pytest.approx(costs)
        assert assigned["total_cost"] == pytest.approx(sum(costs))
    assert roadmaint.assign().flows["main"] == 125
    rows = roadmaint.query("trips-from", {"origin": 1})
    assert [(row["class"], row["trips"]) for row in rows] == [("car", 100), ("truck", 10)]
    assert bool(roadmaint.query("MATCH ()-[d:DEMAND]->() RETURN d")) != bool(flags)


def test_money_goes_by_class_and_so_does_the_choice(folder):
    loaded(
        folder, works=("work_id,option,link_id,closed_to", "W,trucks,main,truck", "W,cars,main,car")
    )
    write(folder / "fleet.csv", "class,pce,value_of_time", "car,1,600", "truck,2.5,6")
    for _ in range(2):  # the second time, from stored sets
        plan = document("plan", "-V", 1)
        assert (plan["options"], plan["total_delay"]) == ({"W": "cars"}, pytest.approx(200))
        assert plan["total_delay_money"] == pytest.approx(20)
    loaded(folder, "--works", folder / "w.csv")
    plan = document("plan", "-V", 1, "--objective", "money", "--name", "p")
    assert (plan["status"], plan["options"]) == ("optimal", {"W": "trucks"})
    assert plan["by_class"] == pytest.approx({"car": 0, "truck": 300})
    assert (plan["total_delay"], plan["total_money"]) == pytest.approx((300, 30))
    other = next(each for each in roadmaint.why("p", "W").starts if not each.planned)
    assert (other.extra_delay, other.extra_money) == pytest.approx((-100, 1970))
    assert roadmaint.query("who-is-hit", {"plan": "p"})[0]["class"] == "truck"
    assert "By class: car 0 and truck 5" in printed("show", "p")


def test_a_class_that_is_cut_off_is_named(folder):
    rows = (f"W,{link},truck" for link in ("main", "ring", "far"))
    assert (
        "10 trips by truck"
        in loaded(folder, works=("work_id,link_id,closed_to", *rows))["warnings"][0]
    )
    assert "by truck" in refusal("plan", "-V", 1)
    plan = document("plan", "-V", 1, "--cut-off-penalty", 50)
    assert plan["by_class"] == pytest.approx({"car": 0, "truck": 400})


def test_methods_that_do_not_hold_are_refused(folder):
    loaded(folder, works=("work_id,link_id", "A,main", "B,ring"))
    assert "pce" in refusal("assign", "--system-optimum")
    assert "no bound" in refusal("best-set", "-V", 1, "--method", "so-relaxation")
    assert "one class" in refusal("best-set", "-V", 1, "--method", "milp")
    assert document("best-set", "-V", 1)["works"] == ["B"]
    assert document("plan", "-V", 2, "--method", "search")["lower_bound"] is None


def test_classes_come_from_matrices_and_gmns_and_have_periods(folder):
    (folder / "demand.csv").unlink()
    omx(folder / "trips.omx", cars=100, truck=10)
    write(
        folder / "use_definition.csv",
        "use,persons_per_vehicle,pce",
        "walk,1,0.1",
        "car,1,1",
        "truck,1,3",
    )
    omx(folder / "week.h5.omx", am_car=50, truck_am=40).rename(folder.parent / "week.omx")
    periods = write(folder / "p.csv", "period,hours,demand", "am,07:00-08:00,../week.omx")
    works = write(folder / "w.csv", "work_id,link_id", "W,main")
    found = document("load", folder, "--periods", periods, "--works", works)
    assert found["by_class"] == {"car": 100, "truck": 10}
    assert roadmaint.assign().flows["main"] == 130
    assert document("plan", "-V", 1)["by_class"] == pytest.approx({"car": 700, "truck": 8400})
    write(periods, "period,hours,demand", "am,07:00-08:00,../week.omx#am_car")
    assert "does not tell the classes apart" in refusal("load", "--periods", periods)


def test_turn_rules_are_in_the_graph_and_a_work_may_add_one(folder):
    turns = write(
        folder / "t.csv", "from_node,via_node,to_node,penalty (s),banned", "1,3,2,90,", "1,4,2,,yes"
    )
    works = "work_id,from_node,via_node,to_node", "A,1,,2", "B,1,3,2"
    assert "bans the turn" in loaded(folder, "--turns", turns, works=works)["understood"][1]
    rows = roadmaint.query(
        "MATCH (a:Link)-[t:TURN]->() RETURN a.id, t.penalty, t.banned ORDER BY a.id"
    )
    assert [tuple(row.values()) for row in rows] == [("lane", 1.5, False), ("ring", 0, True)]
    assert document("assign", "--works", "A")["by_class"] == pytest.approx(
        {"car": 1350, "truck": 600}
    )
    assert document("assign", "--works", "A,B")["total_cost"] == pytest.approx(6600)
    assert document("plan", "-V", 2, "--stages", 2)["total_delay"] == pytest.approx(850)
    printed("assign", "--works", "A", "-o", folder / "out.xlsx")
    made = [row[:5] for row in openpyxl.load_workbook(folder / "out.xlsx")["Turns"].values]
    assert made[1:] == [("1", "3", "2", 100, 100), ("1", "4", "2", 0, 0)]


def test_movements_name_links_and_seconds(folder):
    write(
        folder / "movement.csv",
        "mvmt_id,node_id,ib_link_id,ob_link_id,penalty,allowed_uses",
        "1,3,lane,lane2,30,",
        "2,4,ring,ring2,,car",
    )
    loaded(folder, works=("work_id,link_id", "A,main"))
    assert document("assign", "--works", "A")["by_class"] == pytest.approx(
        {"car": 1250, "truck": 600}
    )
    assert loaded(folder, "--turns", "none")["turns"] == 0


def test_flows_are_written_and_compared_with_counts(folder):
    loaded(folder)
    counts = write(
        folder / "c.csv", "link_id,class,count", "main,,90", "main,truck,40", "far,,2", "ring,,"
    )
    fit = document("assign", "--counts", counts, "-o", folder / "f.csv", "-o", folder / "f.html")[
        "counts"
    ]
    assert [site["geh"] for site in fit["sites"]] == pytest.approx([6, 2, 2])
    assert fit["geh_under_5"] == pytest.approx(2 / 3)
    assert fit["percent_rmse"] == pytest.approx(100 * (1304 / 3) ** 0.5 / 44)
    assert fit["r_squared"] == pytest.approx(5020**2 / 3896 / 7400)
    assert (folder / "f.html").read_text().count("<circle") == 3
    row = next(csv.DictReader((folder / "f.csv").read_text("utf-8-sig").splitlines()))
    names = "pce_flow", "vehicles", "vehicles_truck", "time_minutes"
    assert [float(row[name]) for name in names] == [125, 110, 10, 10]
    assert document("assign", "--counts", folder / "f.csv")["counts"]["percent_rmse"] < 1e-9
    assert "line 2" in refusal("assign", "--counts", write(counts, "link_id,count", "mian,3"))


def test_select_link_says_when_it_has_not_been_traced(folder):
    loaded(folder)
    assert (
        "assign --select-link main" in roadmaint.query("select-link", {"link": "main"})[0]["note"]
    )
    for _ in range(2):
        printed("assign", "--select-link", "main,far")
    rows = roadmaint.query("select-link", {"link": "main"})
    assert [(r["class"], r["trips"], r["unique"]) for r in rows] == [
        ("car", pytest.approx(100), True),
        ("truck", pytest.approx(10), True),
    ]
    assert roadmaint.query("select-link", {"link": "far"}) == []
    assert "no link" in refusal("query", "select-link", "--param", "link=mian")


@pytest.mark.parametrize(
    ("name", "lines", "words"),
    [
        ("fleet", ("class,pce", "car,1", "van,1"), "line 3.*no column"),
        ("fleet", ("class,pce", "car,0"), "line 2.*above 0"),
        ("fleet", ("class,pce", "car,1", "Cars,2"), "line 3.*already"),
        ("fleet", ("class,pce,demand", "car,1,nowhere.csv"), "line 2.*no file"),
        ("demand", ("origin,destination,class,trips", "1,2,car,1", "1,2,lorry,1"), "line 3.*lorry"),
        ("fleet", ("class,pce,share", "car,1,90", "truck,2,10"), "line 2.*too high"),
        ("fleet", ("class,pce,share", "car,1,0", "truck,2,0"), "no class has any trips"),
        ("links", (LINKS[0], "a,1,2,9,1,0,!truck"), "line 2.*list those who may"),
        ("links", (LINKS[0], "a,1,2,9,1,0,no trucks"), "line 2.*list those who may"),
        ("works", ("link_id,closed_to,capacity_factor", "main,all,0.5"), "line 2.*keeps some"),
        ("movement", ("from_node,via_node,to_node,banned,allowed_uses", "1,3,2,yes,car"), "line 2"),
        ("works", ("link_id,closed_to", "main,bus"), "line 2.*its classes are"),
        ("works", ("link_id,closed_to,capacity_factor", "main,truck,0"), "line 2.*leave one"),
        ("works", ("from_node,via_node,to_node,extra_time", "1,3,2,4"), "line 2.*bans one turn"),
        ("movement", ("from_node,via_node,to_node", "1,3,4"), "line 2.*no link 3 → 4"),
        ("movement", ("ib_link_id,ob_link_id", "lane,ring2"), "line 2.*does not lead"),
        ("movement", ("from_node,via_node,to_node,penalty", "1,3,2,-1"), "line 2.*for a ban"),
        (
            "movement",
            ("from_node,via_node,to_node,penalty", "1,3,2,1", "1,3,2,2"),
            "line 3.*another",
        ),
        (
            "links",
            ("from_node,to_node,capacity,t0,vdf,b", "1,2,9,1,conical,0.15"),
            "line 2.*above 1",
        ),
        ("links", ("from_node,to_node,capacity,t0,vdf,alpha", "1,2,9,1,akcelik,15"), "line 2.*tau"),
    ],
)
def test_a_fault_is_named_by_file_and_line(folder, name, lines, words):
    write(folder / f"{name}.csv", *lines)
    with pytest.raises(roadmaint.InputError, match=f"{name}.csv.*{words}"):
        roadmaint.load(folder, classes=folder / "fleet.csv", check=True)


def test_each_link_keeps_its_own_function(tmp_path):
    heading = "from_node,to_node,capacity,free_flow_time,vdf,b,power,alpha,tau"
    ends = (f"{a},{b},100,2" for a, b in itertools.pairwise(range(1, 5)))
    kinds = ",0.5,1,,", "Conical,0.15,4,4,", "akcelik,0.15,4,15,1"
    write(tmp_path / "links.csv", heading, *map(",".join, zip(ends, kinds, strict=True)))
    write(tmp_path / "demand.csv", "origin,destination,trips", "1,4,100")
    assert document("load", tmp_path)["warnings"] == []
    assert document("assign")["total_cost"] == pytest.approx(100 * (3 + 4 + 3.5))


@pytest.mark.parametrize(
    ("name", "lines", "words"),
    [
        ("fleet", ("class,pce,share", "car,1,0.9", "truck,2,0.1"), "'truck' are 10% of those"),
        ("demand", ("origin,destination,car,truck,taxi", "1,2,9,1,4"), "'taxi' holds '4'"),
        ("links", ("from_node,to_node,capacity,t0,alpha", "1,2,999,1,4"), "read as BPR's b"),
        ("movement", ("ib_link_id,ob_link_id",), "changes nothing"),
    ],
)
def test_what_could_be_a_misreading_draws_a_warning(folder, name, lines, words):
    write(folder / f"{name}.csv", *lines)
    assert words in " ".join(loaded(folder, "--check")["warnings"])


def test_names_shares_and_idle_uses_in_a_zip(folder):
    write(
        folder / "links.csv",
        LINKS[0],
        "a,1,2,99,1,0,HOV2+;lorries",
        "b,1,2,99,5,0,",
        "c,2,1,9,0,0,",
    )
    write(folder / "demand.csv", "origin,destination,trips", "1,2,100", "2,1,5")
    uses = "walk,,0", "HOV2,1,50%", "HOV2+,1,40%", "lorry,2,10%"
    write(folder / "fleet.csv", "class,pce,share", *uses)
    write(folder / "pm.csv", "origin,destination,trips", "1,2,200")
    write(folder / "periods.csv", "period,demand", "pm,pm.csv")
    archive = shutil.make_archive(folder.parent / "model", "zip", folder)
    assert document("load", archive, "--classes", "fleet.csv")["warnings"] == []
    costs = document("assign", "--period", "pm")["by_class"]
    assert costs == pytest.approx({"HOV2": 500, "HOV2+": 80, "lorry": 20})


def test_a_turn_may_be_banned_to_some_and_a_ban_is_told_wherever_works_are(folder):
    turns = write(
        folder / "t.csv", "from_node,via_node,to_node,banned,closed_to", "1,4,2,yes,truck"
    )
    write(folder / "nodes.csv", "node_id,x,y", *(f"{n},4.{n}1,52.{n}3" for n in range(1, 6)))
    works = "work_id,from_node,via_node,to_node,closed_to", "A,1,,2,", "B,1,3,2,", "C,1,,3,truck"
    loaded(folder, "--turns", turns, works=works)
    assert document("assign", "--works", "A,B")["by_class"] == pytest.approx(
        {"car": 4000, "truck": 600}
    )
    assert document("place", folder / "w.csv")["placed"][1]["links"] == ["lane"]
    printed("plan", "-V", 3, "--start", "2027-03-01", "--name", "p")
    (row,) = roadmaint.query("link-restricted", {"link": "lane"})
    assert (row["closed_to"], row["banned_turns"]) == (["truck"], ["lane2"])
    feed = roadmaint.export("p", folder / "p.wzdx.json").read_text()
    assert all(words in feed for words in ("no-trucks", "No turn into 3"))


def test_each_count_is_compared_with_its_own_kind(folder):
    loaded(folder)
    rows = "link_id,vehicle_type,count,pce_flow", "main,,,125", "main,trucks,10,"
    fit = document("assign", "--counts", write(folder / "c.csv", *rows))["counts"]
    assert (len(fit["sites"]), fit["percent_rmse"]) == (2, pytest.approx(0, abs=1e-9))
    turning = write(folder / "c.csv", "from_node,via_node,to_node,count", "1,3,2,5")
    assert "this is a turn" in refusal("assign", "--counts", turning)
