import pytest

from roadmaint.progress import SILENT
from roadmaint.scheduling.search.closeness import Closeness, Effort

STAGES = [100.0] * 10


def reviewed(errors, *, untried=0.0, least=(1000.0,), effort=None, first=1010):
    closeness = Closeness(effort or Effort(), SILENT, first)
    for error in errors:
        closeness.test(100 + error, 100)
    closeness.review(1000, least, STAGES, untried)
    return closeness


def test_the_estimate_widens_with_each_kind_of_doubt():
    close = reviewed([1] * 20).bound
    assert 990 < close < 1000
    assert reviewed([5] * 20).bound < close
    assert reviewed([0] * 20).bound < reviewed([0] * 200).bound < 1000
    assert reviewed([1] * 6).bound < close
    assert reviewed([1] * 20, untried=0.5).bound < close
    assert reviewed([0] * 20, untried=0.5, first=1200).bound < 980
    assert reviewed([1] * 20, least=(1000, 1020, 1020)).bound < close


@pytest.mark.parametrize("errors", [[0] * 4, [50, -50] * 10])
def test_an_estimator_that_is_untested_or_fails_gives_nothing(errors):
    closeness = reviewed(errors, effort=Effort(good_enough=0.5))
    assert (closeness.bound, closeness.stopped) == (None, None)


def test_only_a_search_without_a_limit_stops_unasked():
    assert reviewed([0] * 100).stopped is None
    assert reviewed([0] * 100, effort=Effort(patient=False)).stopped == "good-enough"
    closeness = reviewed([], effort=Effort(patient=False))
    for _ in range(3):
        assert closeness.stopped is None
        closeness.review(1000, [1000], STAGES, 0)
    assert closeness.stopped == "no-gain"
