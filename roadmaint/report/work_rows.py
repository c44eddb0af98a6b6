"""What the page says of each work."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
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
    saves: float
    deadline: str
    latest: int | date | None
    facts: list[tuple[str, str]]
    planned: Span | None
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
    ways = {way.option or None: way for way in work.jobs}
    way, last = ways.get(slot.option, work), work.latest_end
    links = [each.link for each in way.restrictions]
    deadline = "" if last is None else _when(last, reader)
    due = None if last is None else axis.span(last, last)
    rules = (
        ("Not before", work.earliest_start and _when(work.earliest_start, reader)),
        ("Deadline", deadline),
        ("After", reader.works(work.after)),
        ("Never with", reader.works(work.not_with)),
        ("Starts with", reader.works(work.starts_with)),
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
        _doing(way),
        reader.span(slot),
        _change(slot, reader),
        _worth(undone, reader),
        (undone and undone.extra_delay) or 0.0,
        deadline,
        last,
        [(label, str(text)) for label, text in rules if text],
        axis.span(*axis.ends(slot)),
        _booked(slot, ways, axis),
        due and due.left + due.width,
        _HELD.get(slot.held or "", ""),
        [_start(each, slot, reader) for each in tried],
        list(_nearby(slot, tried, reader)),
    )


def _when(when: int | date, reader: Reader) -> str:
    return day(when) if isinstance(when, date) else reader.stage(when)


def _doing(way: Work) -> str:
    effects = []
    for each in way.restrictions:
        left = each.capacity_factor
        effects += ["closed" if not left else f"{left:.0%} of capacity left"] * (left < 1)
        effects += [f"closed to {listing(each.closed_to)}"] * bool(each.closed_to)
        effects += ["a turn banned"] * bool(each.banned_turns) + ["slowed"] * bool(each.extra_time)
    text = listing(list(dict.fromkeys(effects)), most=3) or "no restriction"
    return ", ".join(
        filter(None, [text[0].upper() + text[1:], in_words(way.working_days, way.working_hours)])
    )


def _change(slot: Slot, reader: Reader) -> str:
    parts = []
    if slot.moved and slot.booked_start:
        booked = reader.start(slot.booked_start, slot.booked_date)
        parts.append(
            f"{how_far(slot.start - slot.booked_start, reader.stage_days)}; booked for {booked}"
        )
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


def _booked(slot: Slot, ways: Mapping[str | None, Work], axis: Axis) -> Span | None:
    if not (slot.moved or slot.switched) or slot.booked_start is None:
        return None
    way = ways.get(slot.booked_option) if slot.switched else None
    if axis.origin and slot.booked_date and slot.start_date and slot.end_date:
        length = slot.end_date - slot.start_date
        if way and way.duration_days:
            length = timedelta(max(way.duration_days - 1, 0))
        return axis.span(slot.booked_date, slot.booked_date + length)
    stages = way.duration - 1 if way else slot.end - slot.start
    return axis.span(slot.booked_start, slot.booked_start + stages)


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
