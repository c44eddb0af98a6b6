"""What the headings and cells of a works file mean, and what is never passed over."""

from datetime import date

import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import LoadOptions
from roadmaint.loaders.programme import work_lists
from roadmaint.loaders.programme.calendar import load_calendar
from roadmaint.loaders.programme.closures import Closure, closure_of
from roadmaint.loaders.tables.messages import MOST_PROBLEMS
from roadmaint.model.descriptions import describe
from support.commands import write

LINKS = (
    "link_id,from_node,to_node,capacity,free_flow_time,lanes,name\n"
    "a,1,2,2700,7,3,High Street\nb,2,1,900,7,1,High Street\nc,2,3,700,8,,\nd,1,3,400,20,2,\n"
    "e,3,1,400,20,2,\nf,3,2,400,20,2,\n"
)


@pytest.fixture
def works(load):
    return lambda text, **options: load(links=LINKS, works=text, **options)


@pytest.fixture
def refused(refusal):
    return lambda text, **options: refusal(links=LINKS, works=text, **options)


def factors(city):
    return [round(each.capacity_factor, 3) for work in city.works for each in work.restrictions]


@pytest.mark.parametrize(
    ("heading", "cell", "share"),
    [
        ("Lanes closed", "1", 0.533),
        ("No. of lanes closed", "2", 0.267),
        ("lanes_closed", "3", 0),
        ("lanes_closed", "0", 1),
        ("lanes_closed", "1 of 4", 0.6),
        ("lanes_closed", "all", 0),
        ("lanes_clos", "1", 0.533),
        ("Lanes open", "1", 0.267),
        ("Closure", "Road closed", 0),
        ("Closure type", "2 right lanes closed", 0.267),
        ("Traffic management", "two-way signals", 0.133),
        ("TM", "Hard shoulder", 0.9),
        ("Road closed?", "yes", 0),
        ("Capacity reduction", "25%", 0.75),
        ("Capacity (% lost)", "25", 0.75),
        ("% capacity remaining", "25", 0.25),
        ("Percent capacity lost", "25", 0.75),
        ("CapacityLoss", "0.1", 0.9),
    ],
)
def test_severity_is_read_in_its_own_sense(works, heading, cell, share):
    assert factors(works(f"link,{heading}\na,{cell}")) == [share]


@pytest.mark.parametrize(
    ("words", "closure"),
    [
        ("road_closure", ("closed", 1)),
        ("all-lanes-closed", ("closed", 1)),
        ("Full closure with diversion", ("closed", 1)),
        ("Road closed; footway closed", ("closed", 1)),
        ("some-lanes-closed", ("lanes", 1)),
        ("Lane 2 closed", ("lanes", 1)),
        ("reduced to one lane", ("lanes", -1)),
        ("Partially closed", ("lanes", 1)),
        ("contra-flow", ("lanes", 1)),
        ("Stop/Go boards", ("alternating", 1)),
        ("give & take", ("alternating", 1)),
        ("no carriageway incursion", ("open", 1)),
        ("Footway closure", ("open", 1)),
        ("30% lost", ("share", 0.7)),
    ],
)
def test_words_for_a_closure(words, closure):
    assert closure_of(words) == Closure(*closure)


@pytest.mark.parametrize(
    "words",
    [
        "night closure",
        "closed to HGVs",
        "not closed",
        "one lane",
        "50%",
        "road or lane closure",
        "?",
    ],
)
def test_words_that_may_mean_more_are_not_guessed_at(words):
    with pytest.raises(ValueError, match="--mapping"):
        closure_of(words)


def test_each_direction_goes_by_its_own_lanes_and_words_never_close_a_road(works):
    city = works("link,closure,direction\na,lane closure,both", open_lane_capacity=0.9)
    assert factors(city) == [0.6, 0.45]
    assert "taken to alternate" in city.warnings[0]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("link,lanes_closed\nc,1", "--default-lanes"),
        ("link,lanes_closed\nd,3", "more than the link's 2 lanes"),
        ("link,lanes_closed,closure\na,1,road closed", "mend one"),
        ("link,capacity_factor,capacity_lost\na,0.5,0.2", "do not add up"),
        ("link,closure\na,shoulder\nd,", "--default-closure"),
        ("link,Full closure\na,no", "--default-closure"),
        ("link,notes\na,One lane kept open", "suggests that it is no full closure"),
        ("link,Capacity\na,0.5", "capacity_factor, capacity_lost"),
        ("link,Capacity reductoin\na,0.5", "capacity_lost"),
        ("link,Capacity factor (lost)\na,0.5", "may change its sense"),
        ("link,capacity_l\na,0.5", "how much of the road"),
        ("link,Capacity left (%)\na,50\nd,0.5", "share or a percentage"),
        ("link,Impact\na,high", "how much of the road"),
        ("link,Art\na,lane closure", "how much of the road"),
        ("link,Termin\na,2027-03-01", "about when"),
        ("link,Successor\na,b", "a rule"),
        ("link,Richtung\na,northbound", "which way"),
        ("link,Status\na,Cancelled", "would be planned"),
        ("link,,cost\na,3,1", "no heading"),
        ("link,Duration (sprints)\na,3", "may change its sense"),
        ("link,Cost (per week)\na,3", "may change its sense"),
        ('link,cost\na,"12,500"\nd,"8,00"', "'8,00' alone shows a decimal comma"),
        ("link,cost\na,£5\nd,€5", "mixes the currencies"),
        ("link,extra_time\na,5\nd,30 s", "has no unit"),
        ("link,extra_time\na,20%", "percentage"),
        ("work,link\ntbd,a\ntbd,d", "give each work its own"),
    ],
)
def test_what_could_change_the_answer_is_refused_with_a_way_on(refused, text, said):
    assert said in refused(text)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("work,link,name\nW,a,Gas\nW,c,Water", "named 'Gas' and 'Water'"),
        ("work,link\nW1,a\nw1,d", "taken as two works"),
        ("link,latest_end\na,2031", "If it is a year"),
        ("link,latest_end\na,03/04/2027\nd,13/04/2027", "'13/04/2027' shows"),
        ("link;cost\na;1,250\nd;0,5", "'0,5' alone"),
        ("link,Cost (£k)\na,5", "in thousands"),
        ("link,duration\na,5\nd,3 days", "count stages"),
        ("work,link,notes\nW1,a,\nW2,d,Only after W1.", "may be a rule"),
        ("link,colour\na,red", "not understood"),
        ("work,link\nW1,a\nBridge deck to follow,", "skipped as a note"),
    ],
)
def test_a_guess_stands_out(works, text, said):
    (warning,) = works(text).warnings
    assert said in warning


def test_harmless_columns_totals_and_notes_are_mere_notes(works):
    city = works(
        "Ward,Ref,Link,Street,Impact,Capacity factor,Cost,Date created,Comments\n"
        "North,W1,a,High Street,high,0.5,10,2026-01-05,Mill Lane side\n"
        "North,W2,d,Ring Road,low,0.8,20,2026-01-06,\n"
        ",,,,,,30,,\nNote: all costs are net, and may rise\n"
    )
    assert ([work.id for work in city.works], city.warnings) == (["W1", "W2"], ())
    assert all(word in " ".join(city.assumptions) for word in ("Ward", "totals", "as a note"))


@pytest.mark.parametrize(
    ("heading", "cell", "days"),
    [
        ("Duration (days)", "10", 10),
        ("duration_weeks", "1.5", 10.5),
        ("No. of weeks", "2", 14),
        ("duration", "3 months", 91),
        ("Duration (weeks)", "4 d", 4),
        ("Duration (working days)", "7", 9),
        ("duration", "12 hours", 0.5),
        ("Duration (stages)", "2", None),
    ],
)
def test_a_duration_keeps_its_unit(works, heading, cell, days):
    assert works(f"link,{heading}\na,{cell}").works[0].duration_days == days


@pytest.mark.parametrize(
    ("heading", "cell", "cost"),
    [("cost", '"$12,500"', 12500), ("Cost (€)", '"12,500"', 12500), ("cost", "£1.2m", 1.2e6)],
)
def test_money_is_read_in_whole_units(works, heading, cell, cost):
    assert works(f"link,{heading}\na,{cell}").works[0].cost == cost


def test_flags_and_a_mapping_put_a_register_in_our_words(works, refused, tmp_path):
    mapping = write(
        tmp_path / "ours.toml",
        '[columns]\nwork_id = "Akte"\nclosure = "Art"\n"duration (days)" = "Dauer"',
        '[words.closure]\nVollsperrung = "road closed"\nhalbseitig = "30% left"',
        '[skip]\nStand = ["storniert"]',
    )
    text = "Akte,link,Art,Dauer,Stand,Frist,Datum\nA,a,halbseitig,9,,2027-05-01,1.1.2027\n"
    text += "B,x,,,Storniert,,"
    assert "--column 'ignore=Datum'" in refused(text, mapping=mapping)
    city = works(text, mapping=mapping, column=["latest_end=Frist", "ignore=datum"])
    assert [(w.id, w.duration_days, w.latest_end) for w in city.works] == [
        ("A", 9, date(2027, 5, 1))
    ]
    assert (factors(city), city.warnings) == ([0.3], ())
    assert "no column 'Akte'" in refused("link\na", mapping=mapping)
    assert "did you mean 'duration'" in refused("link\na", column=["durtion=X"])
    assert "not TOML" in refused("link\na", mapping=write(mapping, "work_id = Akte"))
    assert factors(works("link,closure\na,", default_closure="lane closure")) == [0.533]


def test_a_compass_word_is_checked_against_the_link(works, refused):
    nodes = "node,x,y\n1,0,0\n2,0,1\n3,1,1"
    assert factors(works("link,direction\na,NB", nodes=nodes)) == [0]
    assert "runs against" in refused("link,direction\na,southbound", nodes=nodes)


def test_works_are_told_back_in_plain_words(works):
    city = works("id,link,both ways,duration,after\nRW-7,a,yes,3 weeks,-\nX,c,,,RW-7")
    assert [describe(work, city.network) for work in city.works] == [
        "RW-7 closes High Street both ways for 3 weeks.",
        "X closes 2 → 3 for 1 stage, after RW-7.",
    ]


def test_only_the_errors_shown_are_given_a_suggestion(refused, monkeypatch):
    asked = []
    monkeypatch.setattr(work_lists, "suggestion", lambda text, _: asked.append(text) or "")
    rows = "".join(f"W{n},a,V{n}\n" for n in range(200))
    assert "180 more errors" in refused(f"work,link,after\n{rows}")
    assert len(asked) == MOST_PROBLEMS


def test_a_demand_factor_of_80_is_questioned(tmp_path):
    with pytest.raises(InputError, match="write 80%"):
        load_calendar(write(tmp_path / "c.csv", "stage,demand", "1,80"), options=LoadOptions())
