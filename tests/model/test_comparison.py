from dataclasses import replace
from datetime import date

import pytest

from roadmaint.model.comparison import Comparison, Lengthening
from roadmaint.model.network import VehicleClass
from roadmaint.model.plan import Move, Plan, Stage


def plan(*stages, delay=120.0, **changes):
    plain = Plan(
        name="p",
        network="city",
        status="optimal",
        objective="delay",
        method="stage-graph",
        max_concurrent=2,
        time_unit="minutes",
        stages=tuple(Stage(n, tuple(works), 0, 0) for n, works in enumerate(stages or ["A"], 1)),
        baseline_cost=1000.0,
        total_cost=1000.0 + delay,
        total_delay=delay,
        lower_bound=None,
        file_order_cost=None,
        file_order_delay=None,
        relative_gap=1e-8,
        graph_complete=True,
        ue_solved=0,
        so_solved=0,
        seconds=0.0,
    )
    return replace(plain, slots=(), **changes)


def test_the_saving_is_right_across_time_units():
    in_hours = plan(delay=0.5, time_unit="hours", baseline_cost=1000 / 60)
    found = Comparison.of(plan(delay=120), in_hours, 20)
    savings = found.saving, found.saving_hours, found.saving_percent, found.saving_money
    assert savings == pytest.approx((90, 1.5, 75, 30))


def test_no_delay_has_no_percentage():
    assert Comparison.of(plan(delay=0), plan()).saving_percent is None


def test_a_work_moves_when_its_first_stage_or_day_does():
    found = Comparison.of(plan("AB", "BC"), plan("B", "AB", "BD"))
    assert found.moved == (Move("A", 1, 2, None, None),)
    assert [[move.work for move in some] for some in (found.dropped, found.added)] == [["C"], ["D"]]
    assert found.lengthened == (Lengthening("B", 2, 3, "stages"),)
    days = date(2027, 3, 1), date(2027, 4, 1)
    dated = [plan(stages=(Stage(1, ("A",), 0, 0, start_date=day),)) for day in days]
    assert Comparison.of(*dated).moved == (Move("A", 1, 1, *days),)
    later = (Stage(1, (), 0, 0), Stage(2, ("A",), 0, 0, start_date=days[0]))
    assert Comparison.of(dated[0], plan(stages=later)).moved == ()


def test_different_networks_have_no_saving():
    assert Comparison.of(plan(), plan(network="town")).saving is None


@pytest.mark.parametrize(
    ("other", "warning"),
    [
        (plan(network="town"), "different networks"),
        (plan(baseline_cost=900.0), "open network costs differently"),
        (plan(relative_gap=None), "units may differ"),
        (plan("AB"), "not hold the same works"),
        (plan(violations=("Too many.",)), "breaks rules"),
    ],
)
def test_an_unfair_comparison_is_flagged(other, warning):
    (found,) = Comparison.of(plan(), other).warnings
    assert warning in found


def test_units_are_flagged_on_different_networks_too():
    units, networks = Comparison.of(plan(), plan(network="town", relative_gap=None)).warnings
    assert "units may differ" in units
    assert "different networks" in networks


def test_a_new_value_of_time_for_a_class_is_no_saving():
    stages = (Stage(1, ("A",), 0, 120, class_delays=(120,)),)
    dear, cheap = (plan(stages=stages, classes=(VehicleClass("van", 1, v),)) for v in (40, 30))
    assert Comparison.of(dear, cheap, 20).saving_money == 0


def test_a_first_release_plan_has_its_calendar_in_its_stages():
    quiet = plan(stages=(Stage(1, ("A",), 0, 0, demand_factor=0.8),))
    assert Comparison.of(plan(), quiet).differences == ("their calendars",)
    quiet_later = plan(stages=(Stage(1, ("A",), 0, 0), Stage(2, (), 0, 0, demand_factor=0.8)))
    assert Comparison.of(plan(), quiet_later).saving == 0
