"""The timeline's axis. Places on it are percentages of its width."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from roadmaint.model.plan import PhaseSlot, Plan, Slot

When = int | date  # a stage, or a day
_MOST_COLUMNS, _MOST_WEEKS = 24, 20


class Span(NamedTuple):
    left: float
    width: float

    @property
    def style(self) -> str:
        return f"left:{self.left:.3f}%;width:{self.width:.3f}%"


class Column(NamedTuple):
    """A month, or some stages."""

    title: str
    short: str
    span: Span
    first: When
    last: When


class Axis:
    """Of days where all the plans have dates, and else of stages."""

    def __init__(self, plans: Sequence[Plan]) -> None:
        self._plan = plans[0]
        firsts = [plan.stages[0].start_date for plan in plans]
        self.origin = min(filter(None, firsts)) if all(firsts) else None
        lasts = [(p.stages[-1].end_date if self.origin else None) or len(p.stages) for p in plans]
        self.length = max(self._edges(last)[1] for last in lasts)

    def span(self, first: When, last: When) -> Span | None:
        """The part that lies on the axis."""
        begins, ends = max(self._edges(first)[0], 0), min(self._edges(last)[1], self.length)
        if ends <= begins:
            return None
        return Span(100 * begins / self.length, 100 * (ends - begins) / self.length)

    def ends(self, slot: Slot | PhaseSlot) -> tuple[When, When]:
        if self.origin and slot.start_date and slot.end_date:
            return slot.start_date, slot.end_date
        return slot.start, slot.end

    def overlap(self, slot: Slot, column: Column) -> bool:
        begins, ends = self._edges(column.first)[0], self._edges(column.last)[1]
        return any(
            self._edges(first)[0] < ends and begins < self._edges(last)[1]
            for first, last in map(self.ends, slot.phases or [slot])
        )

    def columns(self) -> Iterator[Column]:
        if self.origin is None:
            size = -(-self.length // _MOST_COLUMNS)
            for first in range(1, self.length + 1, size):
                last = min(first + size - 1, self.length)
                title = f"Stage {first}" if last == first else f"Stages {first} to {last}"
                yield self._column(title, str(first), first, last)
            return
        every = (self.origin + timedelta(count) for count in range(self.length))
        yearly = self.length > 31 * 2 * _MOST_COLUMNS
        for title, own in groupby(every, lambda when: f"{when:{'%Y' if yearly else '%B %Y'}}"):
            within = list(own)
            yield self._column(title, title if yearly else title[:3], within[0], within[-1])

    def mondays(self) -> list[tuple[int, Span]]:
        """Each one's day of the month, where there is room for them."""
        if not self.origin or self.length > _MOST_WEEKS * 7:
            return []
        every = (self.origin + timedelta(count) for count in range(self.length))
        weeks = (
            (when.day, self.span(when, when + timedelta(6))) for when in every if not when.weekday()
        )
        return [(number, span) for number, span in weeks if span]

    def _column(self, title: str, short: str, first: When, last: When) -> Column:
        return Column(title, short, self.span(first, last) or Span(0, 0), first, last)

    def _edges(self, when: When) -> tuple[int, int]:
        if isinstance(when, date):
            count = (when - (self.origin or when)).days
            return count, count + 1
        size = (self._plan.stage_days or 1) if self.origin else 1
        return (when - 1) * size, when * size
