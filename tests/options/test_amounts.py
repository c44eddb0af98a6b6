"""Every numeric flag either works with a value, or refuses it by name."""

import math
from typing import get_args

import pytest

from roadmaint.errors import OptionError
from roadmaint.options.checks import LARGEST_AMOUNT, SMALLEST_AMOUNT
from roadmaint.options.declaring import declared
from roadmaint.options.loading import LoadCall
from roadmaint.options.planning import EvaluateCall, PlanCall, Reporting, WhyCall
from roadmaint.options.solving import AssignCall, BestSetCall
from roadmaint.wording import flag
from support.commands import EXAMPLE, document, printed, refusal, write

CALLS = {
    LoadCall: {},
    PlanCall: {},
    EvaluateCall: {},
    AssignCall: {},
    Reporting: {},
    WhyCall: {"plan": "p", "work": "w"},
    BestSetCall: {"max_concurrent": 1},
}
NUMERIC = [
    pytest.param(call, option.name, id=f"{call.__name__}-{option.name}")
    for call in CALLS
    for option in declared(call)
    if {option.type, *get_args(option.type)} & {int, float} and option.name != "as_of"
]
ONLY_COMPARED = {"crews", "budget", "time_limit", "good_enough"}


@pytest.mark.parametrize(("call", "name"), NUMERIC)
def test_a_number_out_of_range_is_refused_by_its_flag(call, name):
    values = [math.nan, math.inf, -math.inf, -1]
    if name != "seed":
        values.append(10**400)
    if name not in ONLY_COMPARED:
        values.append(1e308)
    for value in values:
        with pytest.raises(OptionError, match=f"^{flag(name)} ") as caught:
            call(**CALLS[call] | {name: value})
        assert caught.value.option == name
        assert caught.value.value is value


@pytest.mark.parametrize(
    "name", ["demand_hours", "missing_capacity", "missing_speed", "open_lane_capacity"]
)
def test_a_divisor_next_to_nothing_is_refused(name):
    with pytest.raises(OptionError, match=f"{flag(name)} must be 1e-09 or more"):
        LoadCall(**{name: 1e-320})


def test_a_refusal_names_a_way_on():
    for command in (["plan"], ["show", "p"], ["compare", "p", "q"]):
        message = refusal(*command, "--value-of-time", "1e308")
        assert "--value-of-time can be 1e+15 at most, not 1e+308. Give all money in" in message
    assert "give --max-moves 0" in refusal("plan", "--move-cost", "1e308")
    assert "Leave it out" in refusal("assign", "--cut-off-penalty", "1e308")
    assert "usually 4" in refusal("load", EXAMPLE, "--default-power", "400")
    assert "10,000 at most" in refusal("plan", "--workers", 2**63 - 1)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("2,1e308", "line 3: value_of_time can be 1e+15 at most, not 1e+308; give all money"),
        ("2,inf", "line 3: value_of_time 'inf' is not a finite number"),
        ("2,nan", "line 3: value_of_time 'nan' is not a finite number"),
        ("1e308,30", "line 3: pce can be 1,000,000 at most"),
    ],
)
def test_a_class_with_a_number_out_of_range_is_refused(tmp_path, row, expected):
    header = "class,demand_factor,pce,value_of_time"
    classes = write(tmp_path / "classes.csv", header, "car,0.9,1,10", f"truck,0.1,{row}")
    assert expected in refusal("load", EXAMPLE, "--classes", classes, "--check")


def test_the_extremes_that_are_allowed_give_a_plan(no_networks, tmp_path):
    rows = "A,1,0,1", "B,2,0,1", "C,9,0.5,1"  # A and B together cut trips off
    works = write(tmp_path / "works.csv", "work_id,link_id,capacity_factor,start", *rows)
    week = "--periods", "typical", "--demand-hours", SMALLEST_AMOUNT
    printed("load", EXAMPLE, "--works", works, "--toll-factor", LARGEST_AMOUNT, *week)
    prices = [f"{flag(name)}={LARGEST_AMOUNT}" for name in ("value_of_time", "cut_off_penalty")]
    limits = [f"{flag(name)}=1e308" for name in sorted(ONLY_COMPARED)]
    plan = document(
        *("plan", "--stages", 2, "--objective", "money", "--move-cost", LARGEST_AMOUNT),
        *prices,
        *limits,
    )
    assert plan["status"] == "optimal"
    assert math.isfinite(plan["total_money"])
    printed("show", plan["plan"])
