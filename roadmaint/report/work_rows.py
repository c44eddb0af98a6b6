"""What the page says of each work."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from roadmaint.model.gazetteer import Gazetteer
from roadmaint.model.plan import Slot
from roadmaint.model.week import in_words
from roadmaint.model.why import Alternative
from roadmaint.model.works import Work
from roadmaint.report.reading import Reader
from roadmaint.report.timeline import Axis, Span
from roadmaint.wording import day, how_far, listing

_HELD = {
    "external": "It is someone else's work, so it can't move.",
    "fixed": "Its dates are fixed.",
    "begun": "It has begun, so it can't move.",
    "straddling": "It runs past the plan's first or last day, so it can't move.",
}


@dataclass(frozen=True)
class WorkRow:
    number: int
    slot: Slot
    name: str
    place: str
    links: list[int]
    doing: str
    dates: str
    change: str
    worth: str  # of that change
    reason: str  # the rule that it would break without that change
    saves: float
    deadline: str
    latest: int | date | None
    facts: list[tuple[str, str]]
    planned: list[Span]  # one for each phase
    booked: Span | None
    due: float | None  # on the axis
    held: str
    starts: list[dict[str, Any]]
    nearby: list[str]  # why not a little earlier, and later


def work_row(
    number: int,
    slot: Slot,
    work: Work,
    tried: Sequence[Alternative],
    reader: Reader,
    axis: Axis,
    places: Gazetteer,
) -> WorkRow:
    job, last = work.job(slot.option or ""), work.latest_end
    links = [each.link for each in job.restrictions]
    deadline = "" if last is None else _when(last, reader)
    due = None if last is None else axis.span(last, last)
    rules = (
        ("Not before", work.earliest_start and _when(work.earliest_start, reader)),
        ("Deadline", deadline),
        ("After", reader.works(work.after)),
        ("Never with", reader.works(work.not_with)),
        ("Starts with", reader.works(work.starts_with)),
        *((f"Phase {phase.phase}", reader.span(phase)) for phase in slot.phases),
        ("Cost", slot.cost and reader.money(slot.cost)),
    )
    booking = slot.booked_start, slot.booked_option
    undone = next((a for a in tried if (a.start, a.option) == booking and not a.planned), None)
    return WorkRow(
        number,
        slot,
        reader.names[slot.work],
        places.stretch(links),
        links,
        _doing(job),
        reader.span(slot),
        _change(slot, reader),
        _worth(undone, reader),
        _reason(slot, undone, reader),
        (undone and undone.extra_delay) or 0.0,
        deadline,
        last,
        [(label, str(text)) for label, text in rules if text],
        _bars(slot, axis),
        _booked(slot, axis),
        due and due.left + due.width,
        _HELD.get(slot.held or "", ""),
        [_start(each, slot, reader) for each in tried],
        list(_nearby(slot, tried, reader)),
    )


def _when(when: int | date, reader: Reader) -> str:
    return day(when) if isinstance(when, date) else reader.stage(when)


def _doing(job: Work) -> str:
    effects = []
    for each in job.restrictions:
        if (left := each.capacity_factor) < 1:
            effects.append(f"{left:.0%} of capacity left" if left else "closed")
        if each.closed_to:
            effects.append(f"closed to {listing(each.closed_to)}")
        if each.banned_turns:
            effects.append("a turn banned")
        if each.extra_time:
            effects.append("slowed")
    text = listing(list(dict.fromkeys(effects)), most=3) or "no restriction"
    phases = f"in {len(job.phases)} phases" if job.phases else ""
    parts = text[0].upper() + text[1:], in_words(job.working_days, job.working_hours), phases
    return ", ".join(filter(None, parts))


def _change(slot: Slot, reader: Reader) -> str:
    parts = []
    if slot.moved and slot.booked_start:
        booked = reader.start(slot.booked_start, slot.booked_date)
        parts.append(f"{slot.move.how_far}; booked for {booked}")
    if slot.switched:
        parts.append(f"option “{slot.option}”, not “{slot.booked_option}”")
    if reader.plan.has_bookings and not slot.booked_start:
        parts.append("newly booked")
    text = "; ".join(parts)
    return text[:1].upper() + text[1:]


def _worth(undone: Alternative | None, reader: Reader) -> str:
    if undone is None or (saved := undone.extra_delay) is None:
        return ""
    text = f"{'Saves' if saved >= 0 else 'Adds'} {reader.delay(abs(saved))} {reader.unit}"
    if dearer := -(undone.extra_cost or 0):
        text += f", and costs {reader.money(abs(dearer))} {'more' if dearer > 0 else 'less'}"
    return text


def _reason(slot: Slot, undone: Alternative | None, reader: Reader) -> str:
    if slot.forced_by:
        return f"It must change. As booked: {reader.objection(slot.forced_by)}"
    if undone and undone.rules:
        return f"The other changes need this one. Without it: {reader.objection(undone.rules[0])}"
    return ""


def _bars(slot: Slot, axis: Axis) -> list[Span]:
    spans = (axis.span(*axis.ends(part)) for part in slot.phases or [slot])
    return [span for span in spans if span]


def _booked(slot: Slot, axis: Axis) -> Span | None:
    """A plan of the first two releases kept no booked end, so only the start is marked."""
    if not (slot.moved or slot.switched) or slot.booked_start is None:
        return None
    if axis.origin and slot.booked_date:
        return axis.span(slot.booked_date, slot.booked_end_date or slot.booked_date)
    return axis.span(slot.booked_start, slot.booked_end or slot.booked_start)


def _start(tried: Alternative, slot: Slot, reader: Reader) -> dict[str, Any]:
    extra, money = tried.extra_delay, tried.extra_money
    return {
        "start": reader.start(tried.start, tried.start_date),
        "option": tried.option,
        "planned": tried.planned,
        "booked": (tried.start, tried.option) == (slot.booked_start, slot.booked_option),
        "delay": None if extra is None else reader.delay(extra, signed=True),
        "money": None if money is None else reader.money(money, signed=True),
        "rule": reader.objection(tried.rules[0]) if tried.rules else "",
        "meets": reader.works(tried.meets, most=4),
    }


def _nearby(slot: Slot, tried: Sequence[Alternative], reader: Reader) -> Iterator[str]:
    if slot.held or not tried:
        return
    own = {each.start: each for each in tried if each.option == slot.option}
    step = 7 if reader.stage_days == 1 else 1
    for change in (-step, step):
        other, lead = own.get(slot.start + change), how_far(change, reader.stage_days)
        if slot.start + change < 1 or slot.end + change > len(reader.plan.stages):
            yield f"{lead}: that is {'before' if change < 0 else 'after'} the plan's dates."
        elif other:
            yield f"{lead}: {_verdict(other, own.get(slot.start), reader)}"


def _verdict(other: Alternative, planned: Alternative | None, reader: Reader) -> str:
    rule = reader.objection(other.rules[0]) if other.rules else ""
    if (extra := other.extra_delay) is None:
        return f"not allowed. {rule}" if rule else "not costed yet."
    if abs(extra) * reader.factor < 0.005:
        text = "the same delay"
    else:
        text = f"{reader.delay(abs(extra))} {reader.unit} {'more' if extra > 0 else 'less'} delay"
        text += f" ({reader.money(other.extra_money, signed=True)})" if other.extra_money else ""
    if met := [work for work in other.meets if not planned or work not in planned.meets]:
        text += f"; it would also meet {reader.works(met, most=3)}"
    return f"{text}. " + (f"A limit forbids it: {rule}" if rule else "")
