"""`compare` gives a saving only where it compares like with like."""

from pathlib import Path

import pytest

from roadmaint.report.pages import comparison_page
from roadmaint.store import Store
from support.commands import document, printed, run, write

SAVINGS = ("saving", "saving_hours", "saving_percent", "saving_money")
HEADINGS = "work_id,link_id,capacity_factor,start,end,external"
BOOKED = ("A,main,0.6,2027-03-03,2027-03-16,", "B,main,0.8,2027-03-22,2027-04-04,")
BURST = "burst,lane,0,2027-03-01,2027-03-07,yes"


@pytest.fixture(autouse=True)
def _town(no_networks, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("town").mkdir()
    roads = "main,1,2,1500,10", "detour,1,2,800,25", "lane,2,3,1000,5"
    write(Path("town/links.csv"), "link_id,from_node,to_node,capacity,free_flow_time", *roads)
    write(Path("town/demand.csv"), "origin,destination,trips", "1,2,1000", "1,3,700")
    write(Path("town/works.csv"), HEADINGS, *BOOKED)
    printed("load", "town")


def register(*rows, headings=HEADINGS):
    printed("load", "--works", write(Path("works.csv"), headings, *rows))


def periods(hours="07:00-09:00"):
    rows = "period,days,hours", f"am,Mon-Fri,{hours}"
    printed("load", "--periods", write(Path("periods.csv"), *rows))


def calendar(*rows, name="calendar.csv"):
    return "--calendar", write(Path(name), "start,end,demand_factor", *rows)


def evaluate(name, *flags):
    return document("evaluate", *flags, "--name", name, "--replace")


def refusal_of(topic):
    """The warnings of a comparison that gives no saving, whichever plan comes first."""
    for names in (("b", "a"), ("a", "b")):
        found = document("compare", *names, "--value-of-time", 10)
        assert [found[key] for key in SAVINGS] == [None] * 4
        assert found["differences"] == [topic]
    return " ".join(found["warnings"])


def saving():
    found = document("compare", "a", "b")
    assert found["differences"] == []
    return found["saving"]


def page(address):
    with Store(address) as store:
        return comparison_page(store, "a", "b")


def test_a_quieter_calendar_is_no_saving(neo4j_address):
    evaluate("a")
    evaluate("b", *calendar("2027-03-22,2027-03-28,0.8"))
    warning = refusal_of("their calendars")
    assert "On 22 Mar 2027, the demand factor is 1 in a and 0.8 in b" in warning
    outcome = run("compare", "a", "b")
    assert "No saving is given, as the plans differ in their calendars." in outcome.out
    assert "the same --calendar" in outcome.err
    for text in ("No saving is given", "differ in their calendars", "the same --calendar"):
        assert text in page(neo4j_address)


def test_a_calendar_counts_by_its_days_and_only_where_there_are_works():
    evaluate("a", *calendar("2027-03-22,2027-03-28,0.8"))
    in_parts = "2027-03-22,2027-03-23,0.8", "2027-03-24,2027-03-28,0.8", "2027-04-12,2027-04-18,2"
    evaluate("b", *calendar(*in_parts), "--start", "2027-02-15", "--stages", 12, "-V", 1)
    assert saving() == pytest.approx(0, abs=1e-3)


def test_a_move_into_a_quiet_week_beyond_the_first_plan_is_a_saving():
    holidays = calendar("2027-05-03,2027-05-30,0.5")
    evaluate("a", *holidays)
    document("plan", *holidays, "--stages", 13, "--name", "b")
    assert saving() > 0
    evaluate("a")
    refusal_of("their calendars")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("--stages", 3), "b leaves out B"),
        (("--stages", 4), "b counts only part of B"),
        (("--start", "2027-03-08"), "b counts only part of A"),
        (("--start", "2027-03-22"), "b leaves out A"),
    ],
)
def test_a_shorter_span_is_no_saving(flags, said):
    evaluate("a")
    document("plan", *flags, "--max-moves", 0, "--name", "b")
    warning = refusal_of("the works that they count")
    assert said in warning
    assert "not hold the same works" not in warning


@pytest.mark.parametrize("external", ["", "yes"])
def test_fewer_stages_are_no_saving_without_dates_either(external):
    register(f"A,main,0.6,1,4,{external}")
    evaluate("a")
    document("plan", "--stages", 2, "--name", "b")
    assert "b counts only part of A" in refusal_of("the works that they count")


def test_an_overrun_keeps_its_figure_even_past_the_end():
    document("plan", "--stages", 6, "--max-moves", 0, "--name", "a")
    register(BOOKED[0], BOOKED[1].replace("04-04", "04-25"))
    document("plan", "--from", "a", "--name", "b")
    assert saving() < 0


def test_other_stages_are_fair_only_with_periods():
    evaluate("a")
    evaluate("b", "--stage-days", 14)
    assert "--stage-days" in refusal_of("the length of their stages")
    evaluate("b", "--start", "2027-02-24")
    assert "--start" in refusal_of("the days on which their stages begin")
    periods()
    evaluate("a")
    for flags in (("--stage-days", 14), ("--stage-days", 3), ("--start", "2027-02-24")):
        evaluate("b", *flags)
        assert saving() == pytest.approx(0, abs=0.1)


def test_shorter_stages_are_no_saving_where_a_duration_counts_them():
    periods()
    register("A,main,0.6,2", headings="work_id,link_id,capacity_factor,duration")
    for name, days in (("a", 14), ("b", 7)):
        document("plan", "-V", 1, "--start", "2027-03-01", "--stage-days", days, "--name", name)
    assert "changes the length of A" in refusal_of("the length of their stages")


def test_penalties_matter_only_where_trips_are_cut_off():
    evaluate("a", "--cut-off-penalty", 100)
    evaluate("b", "--cut-off-penalty", 50)
    assert saving() == 0
    register(*BOOKED, BURST)
    evaluate("a", "--cut-off-penalty", 100)
    for flags in (("--cut-off-penalty", 50), ()):
        evaluate("b", *flags)
        assert "is 100 in a" in refusal_of("the price of a trip that is cut off")


def test_cutting_trips_off_is_no_saving_unless_it_has_a_price():
    register("A,main,0,1,1,", "B,detour,0,2,2,")
    together = write(Path("together.csv"), "work_id,start", "B,1")
    evaluate("a")
    evaluate("b", together)
    assert "b leaves 1,700 more trips without a route" in refusal_of("the trips that they cut off")
    evaluate("a", "--cut-off-penalty", 1000)
    evaluate("b", together, "--cut-off-penalty", 1000)
    assert saving() < 0


def test_an_emergency_that_cuts_trips_off_keeps_the_figure():
    evaluate("a")
    register(*BOOKED, BURST)
    evaluate("b")
    assert saving() == pytest.approx(0, abs=1e-3)
    assert "not hold the same works" in run("compare", "a", "b").err


def test_less_demand_or_fewer_hours_are_no_saving():
    evaluate("a")
    write(Path("town/demand.csv"), "origin,destination,trips", "1,2,900", "1,3,700")
    printed("load", "town", "--replace")
    evaluate("b")
    assert "replaced in between" in refusal_of("their traffic models")
    periods()
    evaluate("a")
    refusal_of("the hours that they cover")
    write(Path("town/demand.csv"), "origin,destination,trips", "1,2,800", "1,3,700")
    printed("load", "town", "--replace")
    periods()
    for days in (14, 3):
        evaluate("b", "--stage-days", days)
        refusal_of("their traffic models")


def test_outside_costs_are_not_compared_with_equilibria():
    evaluate("a")
    evaluate("b", "--costs", write(Path("costs.csv"), "works,cost", ",100", "A,130", "B,110"))
    assert "Only b has its costs from --costs" in refusal_of("the source of their costs")


def test_the_page_and_the_command_give_the_works_cost_and_the_net_figure(neo4j_address):
    headings = "work_id,option,link_id,capacity_factor,extra_time,cost,start"
    register("A,cheap,lane,1,6,100,1", "A,quick,lane,1,3,400,1", headings=headings)
    money = "--value-of-time", 10, "--currency", "£"
    evaluate("a", *money)
    document("plan", *money, "--name", "b")
    # 700 trips save 3 minutes each, which is 35 hours.
    for text in (printed("compare", "a", "b"), page(neo4j_address)):
        assert "worth £350" in text
        assert "Its works cost £300 more." in text
        assert "In all, it costs £50.00 less." in text
