"""A plan's stages, works and figures, as a reader of the page would name them."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date

from roadmaint.model.plan import PhaseSlot, Plan, Slot
from roadmaint.wording import day, days, listing, money

_STAGE = r"\b(?P<word>[Ss]tage) (?P<stage>\d+)\b(?: \(\d{4}-\d\d-\d\d\))?"
_WOULD = (
    (r"^(Stage \d+|Each of stages \d+ to \d+) has ", r"\1 would have "),
    (r"^(Stage \d+|Each of stages \d+ to \d+) (need|spend)s ", r"\1 would \2 "),
    (r"^(\d+ works?) moved,", r"\1 would move,"),
    (r" is (at work during)", r" would be \1"),
    (r" (move)s (by \d+ days)", r" would \1 \2"),
    (r" (start|end)s (on \d|in stage \d+, (?:before|after|which))", r" would \1 \2"),
)
_STAGES = r"\bstages (?P<first>\d+) to (?P<last>\d+)\b"


class Reader:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.stage_days = plan, plan.stage_days
        uses = Counter(slot.name for slot in plan.slots)
        self.names = {slot.work: slot.name or slot.work for slot in plan.slots}
        for slot in plan.slots:
            if slot.name and uses[slot.name] > 1:
                self.names[slot.work] += f" ({slot.work})"
        self.step = {7: "week", 1: "day"}.get(self.stage_days or 0, "stage")
        self.covers = plan.covers.replace("stage", self.step)
        outside = plan.relative_gap is None  # costs from outside keep their own unit
        self.unit, self.factor = (
            ("cost units", 1.0) if outside else ("vehicle-hours", plan.hours(1))
        )
        # An id such as 3 could be any other word, so it counts only in a list or as a subject.
        ids = sorted(self.names, key=len, reverse=True)
        clear = "|".join(re.escape(w) for w in ids if not re.fullmatch(r"[\d.,]+|[a-z]+", w))
        every = "|".join(map(re.escape, ids))
        works = (
            rf"(?<![\w-])(?:{clear or '(?!)'})(?![\w-])|(?:^|(?<=\()|(?<=[,+] ))(?:{every})"
            r"(?=[,)]|$| \+| (?:start|end|move|leave)s | would (?!move,)| must | can't | is )"
        )
        dates = r"(?P<date>\d{4}-\d\d-\d\d)"
        self._parts = re.compile(rf"(?P<work>{works})|{_STAGE}|{_STAGES}|{dates}")

    def stage(self, number: int) -> str:
        """The week of 7 Jun 2027."""
        if not 0 < number <= len(self.plan.stages):
            return f"stage {number}"
        first, last = self.plan.stages[number - 1].start_date, self.plan.stages[number - 1].end_date
        if first is None or last is None:
            return f"stage {number}"
        return f"the week of {day(first)}" if self.stage_days == 7 else days(first, last)

    def stages(self, first: int, last: int) -> str:
        """The weeks from 7 Jun to 4 Jul 2027."""
        stages = self.plan.stages
        if 0 < first <= last <= len(stages):
            begins, ends = stages[first - 1].start_date, stages[last - 1].end_date
            if begins and ends:
                return f"the {self.step}s from {days(begins, ends)}"
        return f"stages {first} to {last}"

    def start(self, stage: int | None, when: date | None) -> str:
        return f"{when:%a} {day(when)}" if when else f"stage {stage}"

    def span(self, slot: Slot | PhaseSlot) -> str:
        if slot.start_date and slot.end_date:
            return days(slot.start_date, slot.end_date)
        return (
            f"stage {slot.start}"
            if slot.start == slot.end
            else f"stages {slot.start} to {slot.end}"
        )

    def works(self, ids: Sequence[str], *, most: int = 6) -> str:
        return listing([self.names.get(work, work) for work in ids], most=most)

    def delay(self, value: float, *, signed: bool = False) -> str:
        return _sign(value * self.factor, signed=signed) + _figure(abs(value) * self.factor)

    def money(self, value: float, *, signed: bool = False) -> str:
        return _sign(value, signed=signed) + money(abs(value), self.plan.currency)

    def rule(self, text: str, *, brief: bool = False) -> str:
        """A checker's sentence, with names and dates for its ids and stages.

        If `brief`, trips that are cut off are counted, and not listed by their nodes.
        """
        text = re.sub(r"(?<= pairs): .* → .*?(?=\. (?:They|Its) )", "", text) if brief else text
        return self._parts.sub(self._in_words, re.sub(r" \(--[a-z-]+\)", "", text))

    def objection(self, text: str) -> str:
        """A rule that a change would break."""
        for now, then in _WOULD:
            text = re.sub(now, then, text, count=1)
        return self.rule(text)

    def _in_words(self, found: re.Match[str]) -> str:
        if found["work"]:
            return self.names[found["work"]]
        if found["first"]:
            return self.stages(int(found["first"]), int(found["last"]))
        if found["date"]:
            try:
                return day(date.fromisoformat(found["date"]))
            except ValueError:
                return found[0]
        words = self.stage(int(found["stage"]))
        return words[0].upper() + words[1:] if found["word"] == "Stage" else words


def _sign(value: float, *, signed: bool) -> str:
    if abs(value) < 0.005:
        return ""
    if value < 0:
        return "−"
    return "+" if signed else ""


def _figure(value: float) -> str:
    return (
        "0"
        if value < 0.005
        else f"{value:,.0f}"
        if value >= 100
        else f"{value:.{1 + (value < 1)}f}"
    )
