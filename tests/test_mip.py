import pytest

from roadmaint.deadline import Deadline
from roadmaint.mip import Builder, solve


def test_an_option_that_highs_refuses_is_not_passed_over():
    builder = Builder()
    builder.row([(builder.column(2.0, integer=True), 1.0)], lower=1.5)
    assert solve(builder.build(), Deadline(10)).objective == pytest.approx(4)
    with pytest.raises(ValueError, match="no_such_option"):
        solve(builder.build(), Deadline(10), no_such_option=True)
