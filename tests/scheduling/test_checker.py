import random
from datetime import date

import pytest

from roadmaint.model.limits import CalendarRow, Limits
from roadmaint.scheduling.checker import check
from support.networks import work
from support.programmes import MONDAY, random_case


@pytest.mark.parametrize(
    ("rules", "limits", "start", "words"),
    [
        ({}, {}, 0, "starts before stage 1"),
        ({"duration": 2}, {"stages": 2}, 2, "only 2 stages"),
        ({"earliest_start": 3}, {}, 2, "before its earliest start, stage 3"),
        ({"latest_end": 2, "duration": 2}, {}, 2, "after its latest end, stage 2"),
        ({"earliest_start": date(2027, 3, 9)}, {"start": MONDAY}, 2, "starts on 2027-03-08"),
        ({"latest_end": date(2027, 3, 13)}, {"start": MONDAY}, 2, "ends on 2027-03-14"),
        ({"after": ("A",)}, {}, 1, "B must come after A"),
        ({"not_with": ("A",)}, {}, 1, "A and B may not run together"),
        ({"starts_with": ("A",)}, {}, 2, "A and B must start together"),
        ({}, {"max_concurrent": 1}, 1, "over its limit of 1"),
        ({}, {"calendar": {2: CalendarRow(max_concurrent=0)}}, 2, "over its limit of 0"),
        ({"crews": 2}, {"crews": 2.5}, 1, "needs 3 crews"),
        ({"cost": 30, "duration": 2}, {"calendar": {3: CalendarRow(budget=14)}}, 2, "spends 15"),
        ({}, {}, None, "B is not in the schedule"),
    ],
)
def test_each_kind_of_broken_rule_is_named(rules, limits, start, words):
    starts = {"A": 1} if start is None else {"A": 1, "B": start}
    works = [work("A", 0), work("B", 0, **rules)]
    (found,) = check(works, Limits(**{"max_concurrent": 2} | limits), starts).broken
    assert words in found


def test_a_limit_met_exactly_by_fractions_is_kept():
    works = [work(name, 0, crews=0.1, cost=0.1) for name in "ABC"]
    assert not check(works, Limits(3, crews=0.3, budget=0.3), dict.fromkeys("ABC", 1)).broken


def test_the_checker_agrees_with_brute_force():
    rng, lawful = random.Random(0), 0
    for seed in range(200):
        case = random_case(seed, table=True)
        for _ in range(30):
            starts = {one.id: rng.randint(1, 5) for one in case.works}
            expected = case.lawful(tuple(starts.values()))
            assert (not check(case.works, case.limits, starts).broken) == expected
            lawful += expected
    assert lawful > 200
