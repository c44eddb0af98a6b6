"""A saving comes from traffic that flows better, and from nothing else."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

from roadmaint.errors import NoScheduleError
from roadmaint.model.calendar import with_calendar
from roadmaint.model.limits import Limits
from roadmaint.model.reachability import RoadGraph
from roadmaint.scheduling.objective import Weights
from support.hours import DAY
from support.weeks import (
    CLOCKS_CHANGE,
    ZONE,
    Weekly,
    any_weekly,
    random_calendar,
    random_job,
    random_network,
)


def delay_as_booked(case):
    programme, costs = case.programme(), case.costs()
    starts = programme.as_booked((0,) * len(programme.jobs))
    costs.cost(programme.keys(starts))
    return Weights(programme, costs).total(starts)


@pytest.mark.parametrize("seed", range(20))
def test_a_dated_schedule_has_one_delay_whatever_the_length_of_a_stage(seed):
    rng = random.Random(seed)
    first_day = rng.choice(CLOCKS_CHANGE) - rng.randrange(15) * DAY
    works = [
        random_job(rng, name, [4, 9, 15], first_day + rng.randrange(12) * DAY, 6, in_stages=False)
        for name in "ABC"
    ]
    limits = Limits(None, start=first_day, entries=random_calendar(rng, first_day, 20))
    network = random_network(rng)
    for stage_days in (1, 7, 30, rng.randint(2, 29)):
        own = replace(limits, stages=90 // stage_days, stage_days=stage_days)
        case = Weekly(
            works, with_calendar(replace(own, by_hour=True, time_zone=ZONE)), None, network
        )
        assert delay_as_booked(case) == pytest.approx(case.delay(case.bookings), rel=1e-6, abs=1e-3)


def lost_pairs(case, schedule):
    """By hour with traffic: the demand pairs that have no route."""
    graphs, lost, known = [RoadGraph(case.network.under(m)) for m in (0, 1)], {}, {}
    for (hour, _), phases in case.at_work(schedule.values()).items():
        if demand := case.demand(hour):
            key = demand[1], *phases
            if key not in known:
                cut_off = graphs[demand[1]].cut_off([each for own in phases for each in own])
                known[key] = set(cut_off.nonzero()[0].tolist())
            lost[hour] = known[key]
    return lost


@pytest.fixture(scope="module")
def planned():
    """Programmes in which every work is booked, each with its plan and that plan's costs."""
    found = []
    for case in map(any_weekly, range(1000, 1110)):
        if len(case.bookings) == len(case.works):
            with suppress(NoScheduleError):
                costs = case.costs()
                found.append((case, case.plan(costs=costs), costs))
    assert len(found) > 15
    return found


def test_no_plan_is_worse_than_lawful_bookings(planned):
    lawful = 0
    for case, schedule, costs in planned:
        programme, weights = schedule.programme, Weights(schedule.programme, costs)
        in_place = all(place in case.places(case.by_id[n]) for n, place in case.bookings.items())
        if in_place and case.lawful(case.bookings):
            lawful += 1
            booked = weights.total(programme.as_booked(schedule.route.starts))
            assert weights.total(schedule.route.starts) <= booked + 1e-6 * abs(booked)
    assert lawful > 6


def test_no_change_breaks_a_rule_or_cuts_off_a_trip_that_the_bookings_did_not(planned):
    cutting = 0
    for case, schedule, _ in planned:
        chosen = case.schedule_of(schedule.programme, schedule.route.starts)
        assert case.lawful(chosen)
        assert all(place in case.places(case.by_id[name]) for name, place in chosen.items())
        held = {name: place for name, place in case.bookings.items() if name in case.held}
        before = lost_pairs(case, held)
        assert all(
            lost <= before.get(hour, set()) for hour, lost in lost_pairs(case, chosen).items()
        )
        cutting += any(before.values())
    assert cutting > 0
