"""A job's layout as the solvers see it: what it does in each stage from its first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from typing import NamedTuple

from roadmaint.model.clock_changes import changes_between
from roadmaint.model.limits import Limits
from roadmaint.model.sets import set_of
from roadmaint.model.spells import Spell, moment_of
from roadmaint.model.week import ALWAYS, between
from roadmaint.model.works import Work, combine
from roadmaint.timing.layout import Layout, booked_moment, lay_out, minds_the_clocks

WHOLE_STAGE = -1  # as a set of minutes, it holds them all


class Part(NamedTuple):
    """What one phase does in a stage."""

    phase: Work
    minutes: int  # a set: bit m stands for the stage's m-th minute


@dataclass(frozen=True)
class Piece:
    """What one job does in a stage. A stage is a set of pieces, each known by its number."""

    job: Work
    excused: bool  # the job is held, and is as it was booked
    parts: tuple[Part, ...]
    spend: float

    @property
    def minutes(self) -> int:
        """Those of the stage in which any of its phases is at work."""
        minutes = 0
        for part in self.parts:
            minutes |= part.minutes
        return minutes

    def as_work(self) -> Work:
        """Without periods, each phase that is at work restricts its links for the whole stage."""
        if not self.job.phases and self.minutes:
            return self.job
        at_work = (part.phase for part in self.parts if part.minutes)
        restrictions = combine(each for phase in at_work for each in phase.restrictions)
        return replace(self.job, restrictions=restrictions)


@dataclass(frozen=True, eq=False)
class Footprint:
    """Starts that lay a job out alike share one. Its moments count from its first stage's first."""

    layout: Layout
    begins: int  # as the layout's
    ends: int
    pieces: tuple[tuple[int, range], ...]  # each with its stages, the first being 0
    length: int  # from its first stage to its last
    busy: int  # the stages that it is in, which leave out the gaps between its phases

    def piece_at(self, offset: int) -> int | None:
        for piece, offsets in self.pieces:
            if offset in offsets:
                return piece
        return None


class Footprints:
    """One job's footprint from each start. New pieces join `pieces`, which all jobs share."""

    def __init__(
        self,
        job: Work,
        limits: Limits,
        pieces: list[Piece],
        *,
        excused: bool,
        timed: bool,
        first_day: date | None,
    ) -> None:
        """If `timed`, pieces tell the minutes at work. It starts on `first_day` in that stage."""
        self.pieces = pieces
        self._job, self.limits, self._excused, self._timed = job, limits, excused, timed
        self._numbers: dict[object, int] = {}  # its own pieces
        self._alike: dict[object, Footprint] = {}
        self._special: dict[int, Footprint] = {}  # by start
        self._displaced: dict[int, Footprint] = {}  # what `first_day` took the place of
        self._lead = 0  # the minutes from a stage's first to the job's start in it
        if job.start is not None:
            self._lead = (booked_moment(job, limits) - limits.opening(1)) % limits.stage_minutes
        phases = job.every_phase
        self._clocks_matter = minds_the_clocks(job, limits)
        weekdays_matter = limits.stage_days % 7 and any(p.pattern != ALWAYS for p in phases)
        self._usual = [
            self._from(start, self._begins(start), steady_clocks=True)
            for start in range(1, 8 if weekdays_matter else 2)
        ]
        if first_day is not None and (start := limits.stage_of(first_day)) >= 1:
            begins = moment_of(first_day, job.start_time)
            if begins != self._begins(start):
                self._displaced[start] = self.at(start)
                self._special[start] = self._from(start, begins)

    @property
    def uniform(self) -> bool:
        """Whether it has one footprint, whatever its start."""
        return len(self._usual) == 1 and not self._special and not self._clocks_matter

    @property
    def longest(self) -> int:
        """In stages. An hour lost to a change of the clocks may take a week to make up."""
        length = max(each.length for each in (*self._usual, *self._special.values()))
        if self._clocks_matter:
            length += -(-7 // self.limits.stage_days)
        return length

    @property
    def shortest(self) -> int:
        """In stages, where no clock changes."""
        return min(each.length for each in (*self._usual, *self._special.values()))

    @property
    def own_pieces(self) -> list[int]:
        """Those that it has met so far."""
        return list(self._numbers.values())

    def at(self, start: int) -> Footprint:
        if start in self._special:
            return self._special[start]
        usual = self._usual[(start - 1) % len(self._usual)]
        if self._clocks_matter:
            opening = self.limits.opening(start)
            closing = opening + usual.length * self.limits.stage_minutes
            if changes_between(self.limits.time_zone, opening, closing):
                self._special[start] = self._from(start, self._begins(start))
                return self._special[start]
        return usual

    def as_booked(self, start: int) -> Footprint:
        """From its booked stage, even if it is asked to start on another day of that stage."""
        return self._displaced.get(start) or self.at(start)

    def layout(self, start: int) -> Layout:
        """On the calendar."""
        return self.at(start).layout.moved(self.limits.opening(start))

    def grouped(self, starts: Sequence[int]) -> dict[Footprint, int]:
        """By footprint: the set of those of these starts that have it."""
        if self.uniform and isinstance(starts, range):
            return {self._usual[0]: between(starts.start, starts.stop)} if starts else {}
        found: dict[Footprint, list[int]] = {}
        for start in starts:
            found.setdefault(self.at(start), []).append(start)
        return {footprint: set_of(own) for footprint, own in found.items()}

    def cut_to(self, start: int, last: int) -> None:
        """From this start, it is the part of its booking that lies up to the last stage."""
        layout = lay_out(self._job, booked_moment(self._job, self.limits), self.limits)
        inside = range(last - start + 1)
        cut = self._footprint(layout.moved(-self.limits.opening(start)), inside)
        if start in self._displaced:
            self._displaced[start] = cut
        else:
            self._special[start] = cut

    def _begins(self, start: int) -> int:
        return self.limits.opening(start) + self._lead

    def _from(self, start: int, begins: int, *, steady_clocks: bool = False) -> Footprint:
        layout = lay_out(self._job, begins, self.limits, steady_clocks=steady_clocks)
        layout = layout.moved(-self.limits.opening(start))
        if layout not in self._alike:
            self._alike[layout] = self._footprint(layout, None)
        return self._alike[layout]

    def _footprint(self, layout: Layout, inside: range | None) -> Footprint:
        stages = stages_on_site(layout, 0, self.limits.stage_minutes)
        spend = self._job.cost / len(stages)
        if inside is not None:
            stages = [stage for stage in stages if stage in inside]
        numbered = [(self._piece(layout, stage, spend), stage) for stage in stages]
        runs = groupby(enumerate(numbered), lambda each: (each[1][0], each[1][1] - each[0]))
        pieces = []
        for (piece, _), run in runs:
            own = [stage for _, (_, stage) in run]
            pieces.append((piece, range(own[0], own[-1] + 1)))
        length = stages[-1] + 1
        return Footprint(layout, layout.begins, layout.ends, tuple(pieces), length, len(stages))

    def _piece(self, layout: Layout, stage: int, spend: float) -> int:
        """The number of what the job does in this stage of the layout."""
        size = self.limits.stage_minutes
        opening, closing = stage * size, (stage + 1) * size
        parts = []
        for place, phase in enumerate(layout.on_site):
            if phase.meets(opening, closing):
                own = [
                    s for s in layout.spells if s.phase == phase.phase and s.meets(opening, closing)
                ]
                minutes = (
                    WHOLE_STAGE if own and not self._timed else _minutes(own, opening, closing)
                )
                parts.append((place, minutes))
        key = tuple(parts), spend if self.limits.has_budget else None
        if key not in self._numbers:
            self._numbers[key] = len(self.pieces)
            phases = self._job.every_phase
            named = tuple(Part(phases[place], minutes) for place, minutes in parts)
            self.pieces.append(Piece(self._job, self._excused, named, spend))
        return self._numbers[key]


def stages_on_site(layout: Layout, origin: int, stage_minutes: int) -> list[int]:
    """Those that any phase is in, where stage 0 begins at the moment `origin`."""
    stages: set[int] = set()
    for phase in layout.on_site:
        first, last = phase.begins - origin, phase.ends - 1 - origin
        stages.update(range(first // stage_minutes, last // stage_minutes + 1))
    return sorted(stages)


def _minutes(spells: Sequence[Spell], opening: int, closing: int) -> int:
    minutes = 0
    for spell in spells:
        first, last = max(spell.begins, opening), min(spell.ends, closing)
        minutes |= between(first - opening, last - opening)
    return minutes
