"""A store's format rises only for what an earlier release would misread."""

import pytest

from roadmaint.store.tables import format_for
from support.networks import work


@pytest.mark.parametrize(
    ("row", "needed"),
    [
        ({"duration": 2}, 1),
        ({"duration_days": 10}, 2),
        ({"duration_days": 1.5, "hours": 36}, 2),
        ({"duration_days": 1.5, "hours": 36, "working_days": "Mon-Fri"}, 3),
        ({"duration_days": 4, "shifts": 4}, 3),
        ({"phases": (work("A", 0, phase="1"), work("A", 0, phase="2"))}, 3),
    ],
)
def test_works_need_the_oldest_format_that_reads_them_rightly(row, needed):
    assert format_for([work("A", 0, **row)]) == needed
