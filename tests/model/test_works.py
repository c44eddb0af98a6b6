from roadmaint.model.works import Restriction, combine


def test_on_one_link_the_lowest_capacity_and_the_highest_extra_time_hold():
    restrictions = [Restriction(7, 0.5, 1), Restriction(2), Restriction(7, 0.8, 3)]
    expected = (Restriction(2), Restriction(7, 0.5, 3))
    assert combine(restrictions) == combine(reversed(restrictions)) == expected
