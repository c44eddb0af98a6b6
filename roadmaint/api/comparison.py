"""Two plans side by side."""

from roadmaint.engine.connection import open_store
from roadmaint.model.comparison import Comparison
from roadmaint.options.planning import Valuing
from roadmaint.progress import SILENT, Progress

__all__ = ["Comparison", "compare"]


def compare(
    first: str, second: str, *, value_of_time: float | None = None, progress: Progress = SILENT
) -> Comparison:
    """What the second plan saves over the first, and which works moved."""
    value_of_time = Valuing(value_of_time=value_of_time).value_of_time
    with open_store(progress) as store:
        return Comparison.of(store.read_plan(first), store.read_plan(second), value_of_time)
