"""Amounts of work, phases and clocks, from the file to the plan, the graph and the exports."""

import json
import re

import pytest

from support.commands import document, printed, refusal, run, write
from support.two_roads import AN_HOUR_CLOSED, load

pytestmark = pytest.mark.usefixtures("no_networks")
PHASES = (
    "work_id,phase,link_id,capacity_factor,extra_time,start,end,working_days,working_hours",
    "A,dig,bridge,0,,2027-03-01,2027-03-02,,",
    "A,top,spur,1,1,2027-03-15,2027-03-16,Mon-Fri,09:00-15:00",
)


def rows(cypher, *flags):
    return document("query", cypher, *flags)["rows"]


def page(folder, plan):
    printed("report", plan, "-o", folder / "page.html")
    return (folder / "page.html").read_text("utf-8")


def test_phases_have_their_own_links_and_hours_everywhere(tmp_path):
    load(tmp_path, *PHASES)
    plan = document("plan", "--name", "p", "--stages", 4, "--pin", "A=2")
    assert plan["total_delay"] == pytest.approx(48 * AN_HOUR_CLOSED + 12 * 40)
    assert [stage["works"] for stage in plan["stages"]] == [[], ["A"], [], ["A"]]
    assert [tuple(spell.values()) for spell in plan["slots"][0]["spells"]] == [
        ("2027-03-08T00:00", "2027-03-10T00:00", "dig"),
        ("2027-03-22T09:00", "2027-03-22T15:00", "top"),
        ("2027-03-23T09:00", "2027-03-23T15:00", "top"),
    ]
    assert [row["stage"] for row in rows("link-restricted", "--param", "link=spur")] == [4]
    on_the_lane = "street-works", "--param", "street=farm", "--param"
    assert not rows(*on_the_lane, "to=2027-03-21")
    assert rows(*on_the_lane, "to=2027-03-22")
    assert rows("MATCH (s:RoadmaintStore) RETURN s.format AS format") == [{"format": 3}]

    printed("export", "p", "-o", tmp_path / "p.ics")
    calendar = (tmp_path / "p.ics").read_text()
    assert re.findall(r"DTSTART\S*:(\d+)", calendar) == ["20270308", "20270322"]
    assert len(set(re.findall(r"UID:.*", calendar))) == 2
    printed("export", "p", "-o", tmp_path / "p.wzdx.json")
    events = [
        e["properties"] for e in json.loads((tmp_path / "p.wzdx.json").read_text())["features"]
    ]
    roads = [event["core_details"]["road_names"] for event in events]
    assert roads == [["Old Bridge"], ["Farm Lane"], ["Farm Lane"]]
    assert page(tmp_path, "p").count('<i class="bar changed') == 2 + 1  # and one in the legend


def test_another_work_may_use_the_gap_between_phases(tmp_path):
    load(tmp_path, *PHASES, "B,,ring,1,1,2027-03-08,2027-03-12,,")
    assert document("plan", "-V", 1, "--max-moves", 0)["violations"] == []


@pytest.mark.parametrize("stage_days", [1, 7, 30])
def test_evaluate_starts_a_work_on_the_day_given(tmp_path, stage_days):
    load(tmp_path, "work_id,link_id,duration", "A,bridge,3 days")
    calendar = write(tmp_path / "c.csv", "start,end,demand_factor", "2027-03-04,2027-03-05,2")
    schedule = write(tmp_path / "s.csv", "work_id,start", "A,2027-03-03")
    flags = "--start", "2027-03-01", "--stage-days", stage_days, "--calendar", calendar
    plan = document("evaluate", schedule, *flags, "--name", "own")
    assert plan["total_delay"] == pytest.approx((1 + 2 + 2) * 24 * AN_HOUR_CLOSED)
    (planned,) = (each for each in document("why", "own", "A")["starts"] if each["planned"])
    assert planned["start_date"] == "2027-03-03"
    again = document("evaluate", "--from", "own")
    assert again["total_delay"] == pytest.approx(plan["total_delay"])


def test_a_work_may_start_within_a_stage_when_its_window_opens(tmp_path):
    load(
        tmp_path,
        "work_id,link_id,duration,earliest_start,latest_end",
        "A,bridge,2 days,2027-03-03,2027-03-04",
    )
    (slot,) = document("plan", "-V", 1, "--start", "2027-03-01")["slots"]
    assert (slot["start_date"], slot["end_date"]) == ("2027-03-03", "2027-03-04")


def test_no_work_moves_to_the_short_night_or_from_the_long_one(tmp_path):
    works = "work_id,link_id,start,end", "A,bridge,2027-03-20 22:00,2027-03-21 06:00"
    works += ("B,bridge,2027-10-30 22:00,2027-10-31 06:00",)
    load(tmp_path, *works, flags=("--time-zone", "Europe/London"))
    plan = document("plan", "--max-shift", 14, "--stages", 35)
    assert (plan["moves"], plan["total_delay"]) == ([], pytest.approx((8 + 9) * AN_HOUR_CLOSED))


def test_an_embargo_binds_the_hours_at_work(tmp_path):
    load(tmp_path, "work_id,link_id,start,duration", "A,bridge,2027-03-04,4 working days")
    weekend = write(tmp_path / "c.csv", "start,end,embargo", "2027-03-06,2027-03-07,yes")
    assert document("evaluate", "--calendar", weekend)["violations"] == []


def test_a_forced_move_is_named_and_why_gives_the_rule_for_each_start(tmp_path):
    load(tmp_path, "work_id,link_id,start,end", "A,bridge,2027-03-08,2027-03-09")
    fair = write(tmp_path / "c.csv", "name,start,end,embargo", "Fair,2027-03-08,2027-03-21,yes")
    flags = "--calendar", fair, "--stages", 3
    printed("evaluate", *flags, "--name", "booked")
    starts = document("why", "booked", "A")["starts"]
    assert [bool(each["rules"]) for each in starts] == [True, True, False]
    assert [each["extra_delay"] for each in starts] == [0, None, 0]

    assert "must change" in printed("plan", *flags, "--name", "p")
    assert "embargo" in document("show", "p")["slots"][0]["forced_by"]
    assert "It must change" in page(tmp_path, "p")


def test_a_cut_off_is_one_broken_rule_and_no_gain(tmp_path):
    works = "work_id,link_id,start,end,external", "A,spur,2027-03-01,2027-03-30,"
    for external in ("", "yes"):
        load(tmp_path, works[0], works[1] + external)
        plan = document("evaluate", "--stage-days", 1, "--name", "p", "--replace")
        assert len(plan["violations"]) == 1
        assert plan["total_delay"] == pytest.approx(0, abs=1e-6)
        shown = page(tmp_path, "p")
        assert "It keeps every rule" not in shown
        assert 'class="gain"' not in shown
        assert "Trips cut off" in shown


def test_where_nothing_was_tried_the_plan_says_so(tmp_path):
    booked = (f"W{n},bridge,0.5,2027-03-{n:02},2027-03-{n + 9}" for n in range(1, 21))
    load(tmp_path, "work_id,link_id,capacity_factor,start,end", *booked, periods=False)
    assert "Nothing was tried" in printed("evaluate")
    assert "Nothing was tried" in printed("plan", "--method", "search", "--time-limit", 0)
    assert "No move was found" in printed("plan", "--method", "search", "--max-equilibria", 300)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("A,bridge,2072-03-01,,1 week,,", "Check the year"),
        ("A,bridge,2027-03-01,2072-03-05,,,", "Check the year"),
        ("A,bridge,2027-03-01,,3 days,Mon-Fri,", "counts those days only"),
        ("A,bridge,2027-03-01,,3 nights,,", "charged for whole days"),
        ("B,ring,2027-04-01,,1 day,,", "are phases"),
    ],
)
def test_load_says_how_it_read_a_time(tmp_path, row, said):
    load(tmp_path, "work_id,link_id", "A,bridge")
    heading = "work_id,link_id,start,end,duration,working_days,working_hours"
    works = write(tmp_path / "w.csv", heading, "B,bridge,2027-03-08,,1 day,,", row)
    outcome = run("load", "--works", works)
    assert said in " ".join((outcome.out + outcome.err).split())


@pytest.mark.parametrize(
    ("works", "fault"),
    [
        (("A,,bridge,2027-03-01", "A,,ring,2027-03-08", "A,,spur,"), "one has no start"),
        (("A,x,bridge,", "A,y,ring,", "A,,spur,"), "give each its phase"),
        (("A,x,bridge,", "A,y,ring,2027-03-08"), "only some of its phases have a start"),
        (("A,x,bridge,1", "A,y,ring,2027-03-08"), "all stages, or all dates"),
        (("A,x,bridge,1", "A,x,ring,2", "A,y,ring,3"), "its rows disagree"),
    ],
)
def test_phases_that_cannot_be_told_apart_are_refused(tmp_path, works, fault):
    load(tmp_path, "work_id,link_id", "A,bridge")
    file = write(tmp_path / "w.csv", "work_id,phase,link_id,start", *works)
    message = " ".join(refusal("load", "--works", file).split())
    assert fault in message
    assert ", line " in message


@pytest.mark.parametrize("flag", ["--as-of", "--start"])
def test_a_date_off_the_calendar_is_refused(tmp_path, flag):
    load(tmp_path, *PHASES)
    assert f"{flag} must be in a year" in refusal("plan", flag, "0001-01-01")


def test_plans_on_a_replaced_detour_are_not_compared(tmp_path):
    load(tmp_path, *PHASES)
    printed("evaluate", "--name", "before")
    links = tmp_path / "city" / "links.csv"
    links.write_text(links.read_text().replace("900,7", "900,5"))
    files = "--works", tmp_path / "works.csv", "--periods", tmp_path / "week.csv"
    printed("load", tmp_path / "city", *files, "--replace")
    printed("evaluate", "--name", "after")
    assert document("compare", "before", "after")["saving"] is None


def test_a_start_on_a_day_off_gets_round_no_limit(tmp_path):
    load(tmp_path, "work_id,link_id,start,duration,cost", "A,bridge,2027-03-05,1 working day,300")
    quiet = write(tmp_path / "c.csv", "start,end,demand_factor", "2027-03-08,2027-03-08,0.5")
    flags = "--stage-days", 1, "--stages", 10, "--calendar", quiet
    assert document("plan", *flags, "--max-shift", 1)["moves"] == []
    assert document("plan", *flags, "--max-shift", 3)["moves"][0]["to_date"] == "2027-03-08"
    assert "day off" in refusal("plan", *flags, "--budget", 100, status=3)


def test_the_planner_gains_nothing_from_a_short_shift(tmp_path):
    hours = "Mon-Thu 07:00-17:00; Fri 07:00-12:00"
    load(tmp_path, "work_id,link_id,duration,working_hours", f"A,bridge,3 working days,{hours}")
    plan = document("plan", "-V", 1, "--start", "2027-03-01", "--stage-days", 1, "--stages", 12)
    assert plan["total_delay"] == pytest.approx(30 * AN_HOUR_CLOSED)


def test_stages_with_fewer_working_days_are_owned_up_to(tmp_path):
    load(tmp_path, "work_id,link_id,duration,working_days", "A,bridge,1,Mon-Fri")
    plan = document("plan", "-V", 1, "--start", "2027-03-01", "--stage-days", 10, "--stages", 3)
    assert "A has fewer hours at work" in plan["warnings"][0]


def test_without_periods_a_day_off_costs_nothing(tmp_path):
    works = "work_id,link_id,start,duration", "A,bridge,2027-03-05,2 working days"
    load(tmp_path, *works, periods=False)
    plan = document("plan", "--stage-days", 1, "--stages", 14)
    assert (plan["moves"], plan["total_delay"]) == ([], pytest.approx(2 * AN_HOUR_CLOSED))


def test_an_offered_option_keeps_an_amount_in_hours(tmp_path):
    load(tmp_path, "work_id,link_id,duration", "A,bridge,100 hours", flags=("--offer", "all"))
    plan = document("plan", "-V", 1, "--stages", 8)
    assert plan["total_delay"] == pytest.approx(100 * AN_HOUR_CLOSED)


def test_a_move_within_a_stage_is_set_against_the_true_booking(tmp_path):
    load(tmp_path, "work_id,link_id,start,duration", "A,bridge,2027-03-02,1 day")
    quiet = write(tmp_path / "c.csv", "start,end,demand_factor", "2027-03-06,2027-03-07,0.5")
    schedule = write(tmp_path / "s.csv", "work_id,start", "A,2027-03-06")
    plan = document("evaluate", schedule, "--calendar", quiet)
    assert (plan["booked_delay"], plan["total_delay"]) == pytest.approx((24 * 300, 12 * 300))


def test_phases_keep_the_order_of_their_rows_around_an_option(tmp_path):
    works = ("A,prep,,spur,1,2 days", "A,main,slow,bridge,1,4 days", "A,main,fast,bridge,2,1 day")
    heading = "work_id,phase,option,link_id,extra_time,duration"
    load(tmp_path, heading, *works, "A,finish,,spur,1,1 day")
    (slot,) = document("plan", "-V", 1, "--start", "2027-03-01")["slots"]
    assert [phase["phase"] for phase in slot["phases"]] == ["prep", "main", "finish"]


def test_a_duration_in_stages_is_not_compared_across_other_stages(tmp_path):
    load(tmp_path, "work_id,link_id,start,duration", "A,bridge,2027-03-07,1")
    for name, start in (("monday", "2027-03-01"), ("sunday", "2027-03-07")):
        printed("evaluate", "--name", name, "--start", start)
    assert document("compare", "sunday", "monday")["saving"] is None
