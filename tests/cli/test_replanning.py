"""A coordinator's month: each event is one edit or one flag, and then one `plan --from`."""

import re
from pathlib import Path

import pytest
from icalendar import Calendar

import roadmaint
from support.commands import EXAMPLE, document, printed, refusal, run, write

HEADER = "work_id,name,from_node,to_node,capacity_factor,duration,start,external"
WORKS = {
    "bridge": "Bridge deck,5,9,0,10 days,,",
    "drains": "Drains,7,8,0,1 week,,",
    "lights": "New lights,9,10,0,5 days,,",
    "paving": "Paving,10,11,0,2 weeks,,",
    "sewer": "Sewer,12,8,0,2 weeks,,",
}


@pytest.fixture
def register(no_networks, tmp_path):
    lines = (EXAMPLE / "links.csv").read_text().split()
    named = [f"{lines[0]},name", *(f"{line},Street {n % 3}" for n, line in enumerate(lines[1:]))]
    printed("load", write(tmp_path / "town.csv", *named), "--demand", EXAMPLE / "demand.csv")
    rows = dict(WORKS)

    def edit(**changes):
        rows.update(changes)
        lines = (f"{name},{row}" for name, row in rows.items())
        printed("load", "--works", write(tmp_path / "works.csv", HEADER, *lines))

    edit()
    return edit


def replan(name, earlier, *flags):
    plan = document("plan", "--from", earlier, "--name", name, *flags)
    assert document("query", "check-optimal", "--param", f"plan={name}")["rows"][0]["optimal"]
    return plan


def events(plan, folder):
    path = roadmaint.export(plan, folder / "plan.ics")
    return {str(e["summary"]): e for e in Calendar.from_ical(path.read_bytes()).walk("VEVENT")}


def test_a_month(register, tmp_path):
    calendar = write(tmp_path / "calendar.csv", "start,end,embargo", "2027-03-30,2027-04-01,yes")
    limits = "-V", 2, "--stages", 10, "--start", "2027-03-01", "--calendar", calendar
    first = document("plan", *limits, "--name", "march")

    same = replan("same", "march")
    assert (same["moves"], same["ue_solved"], same["starts"]) == ([], 0, first["starts"])
    assert same["limits"] == first["limits"]

    begun = replan("begun", "same", "--as-of", "2027-03-03")
    late = next(slot for slot in begun["slots"] if slot["held"] == "begun")["work"]
    assert (begun["moves"], begun["starts"][late]) == ([], 1)

    register(**{late: re.sub(r"\d+ (days|weeks?)", "33 days", WORKS[late])})
    overrun = replan("overrun", "begun")
    assert overrun["starts"][late] == 1
    assert all(move["to_stage"] >= 2 for move in overrun["moves"])
    assert "during the embargo" in overrun["violations"][0]  # it can't help that
    changes = document("compare", "begun", "overrun")
    assert [(each["work"], each["to_length"]) for each in changes["lengthened"]] == [(late, 33)]

    register(gas="Gas leak,6,7,0.3,3 days,2027-03-16,yes")
    gas = replan("gas", "overrun", "--as-of", "2027-03-16")
    assert [s["start_date"] for s in gas["slots"] if s["work"] == "gas"] == ["2027-03-16"]
    assert all(min(move["from_stage"], move["to_stage"]) >= 4 for move in gas["moves"])
    assert [each["work"] for each in document("compare", "overrun", "gas")["added"]] == ["gas"]

    asked = next(slot for slot in gas["slots"] if not slot["held"] and slot["start"] != 9)
    pinned = replan("request", "gas", "--pin", f"{asked['name']}=2027-04-28")
    assert pinned["starts"][asked["work"]] == 9
    said = printed("show", "request")
    assert said.index("against the bookings") < said.index("Mon 2027-04-26") < said.index("Stage")
    assert replan("after", "request")["limits"]["pins"] == {}

    old, new = events("march", tmp_path), events("request", tmp_path)
    assert all(new[name]["uid"] == old[name]["uid"] for name in old)
    assert all(new[name]["sequence"] > old[name]["sequence"] for name in old)
    history = roadmaint.query("work-history", {"work": asked["work"]})
    assert [row["plan"] for row in history][::5] == ["march", "request"]
    assert [row["work"] for row in roadmaint.query("moves", {"plan": "request"})] == [
        move["work"] for move in sorted(pinned["moves"], key=lambda m: (m["from_stage"], m["work"]))
    ]
    assert "can't be pinned" in refusal("plan", "--from", "gas", "--pin", "gas=6")


def test_bookings_are_costed_and_why_prices_each_other_start(register, tmp_path):
    days = "03", "08", "09", "22", "22"
    register(
        **{
            w: f"{row[:-1]}2027-03-{day},"
            for (w, row), day in zip(WORKS.items(), days, strict=True)
        }
    )
    booked = document("evaluate", "--name", "booked")
    plan = document("plan", "--max-moves", 1, "--name", "one")
    assert plan["booked_delay"] == pytest.approx(booked["total_delay"])
    assert (len(plan["moves"]), len(plan["stages"]), plan["status"]) == (1, 5, "optimal")
    assert plan["total_delay"] < plan["booked_delay"]

    register(sewer="Sewer,12,8,0.5,1 week,2027-03-01,")  # the answer is about the plan as it was
    work = plan["moves"][0]["work"]
    starts = document("why", "one", work)["starts"]
    home = starts[plan["moves"][0]["from_stage"] - 1]
    assert home["extra_delay"] == pytest.approx(plan["booked_delay"] - plan["total_delay"])
    assert min(each["extra_delay"] for each in starts if not each["rules"]) == 0
    assert "planned" in printed("why", "one", work)
    assert len(roadmaint.query("why", {"plan": "one"})) == len(starts)
    other = next(name for name in WORKS if name != work)
    assert any(
        "--max-moves" in each["rules"][0]
        for each in document("why", "one", other)["starts"]
        if each["rules"]
    )

    between = {"plan": "booked", "street": "street 2", "from": "2027-03-13", "to": "2027-03-20"}
    assert [row["work"] for row in roadmaint.query("street-works", between)] == ["drains", "lights"]
    assert "no street" in refusal("query", "street-works", "--param=plan=one", "--param=street=X")


def test_an_edited_date_in_our_export_is_costed(register, tmp_path):
    document("plan", "-V", 1, "--stages", 9, "--start", "2027-03-01", "--name", "p")
    path = roadmaint.export("p", tmp_path / "p.csv")
    head, first, *rest = path.read_text(encoding="utf-8-sig").splitlines()
    write(path, head, first.replace("2027-03-01", "2027-05-10"), *rest)
    assert document("evaluate", path, "--name", "q")["starts"][first.split(",")[0]] == 11
    document("evaluate", path, "--name", "r", "--start", "2027-02-01")
    assert document("compare", "q", "r")["moved"] == []


def test_an_emergency_that_cuts_trips_off_is_reported_and_not_refused(register):
    register(a="Flood,4,5,0,1 day,2027-03-02,yes", b="Flood,4,9,0,1 day,2027-03-02,yes")
    plan = document("plan", "-V", 2, "--stages", 6)
    assert (plan["status"], plan["stages"][0]["lost_trips"]) == ("optimal", 800)
    assert "In stage 1, a + b leaves no route" in plan["violations"][0]
    # The flood closes both roads out of 4, which only the trips from there would use.
    others = [work for work in plan["stages"][0]["works"] if work not in ("a", "b")]
    without_flood = roadmaint.assign(works=others).total_cost
    assert plan["stages"][0]["cost"] == pytest.approx(without_flood)


def test_the_manuals_cypher_counts_nothing_twice_after_revisions(register):
    for name in ("old", "spring"):
        printed("plan", "-V", 2, "--start", "2027-03-01", "--name", name)
        register()
    printed("why", "spring", "bridge")
    manual = (Path(__file__).parents[2] / "docs" / "graph.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```cypher\n(.*?)```", manual, re.DOTALL)
    assert len(blocks) > 3
    for block in blocks:
        text = block.replace("'city'", "'town'").replace("nguyen-dupuis-demo", "spring")
        outcome = run("query", text, "--param", "day=2027-03-02", "--json")
        rows = re.findall(r"{.*?}", outcome.out)
        assert (outcome.status, outcome.err) == (0, ""), block
        assert rows, block
        assert len(set(rows)) == len(rows) or "STEP" in block, block
    assert "Wrok" in run("query", "MATCH (w:Wrok) RETURN w").err
