"""A work's place in a plan as the properties of SCHEDULES, which can hold only flat lists."""

from dataclasses import fields
from datetime import datetime

from roadmaint.model.plan import PhaseSlot, Slot
from roadmaint.model.spells import Spell, moment_of
from roadmaint.store.database import Row
from roadmaint.store.values import from_properties, native, to_properties

_OF_PHASES = ("phases", "phase_starts", "phase_ends", "phase_start_dates", "phase_end_dates")


def slot_fields(slot: Slot) -> Row:
    row = to_properties(slot, without=["work", "name", "spells", "phases"]) | {"moved": slot.moved}
    if slot.spells:
        row["spell_starts"] = [spell.start for spell in slot.spells]
        row["spell_ends"] = [spell.end for spell in slot.spells]
    if slot.spells and slot.phases:
        row["spell_phases"] = [spell.phase for spell in slot.spells]
    for name, field in zip(_OF_PHASES, fields(PhaseSlot), strict=True):
        values = [getattr(phase, field.name) for phase in slot.phases]
        if values and None not in values:
            row[name] = values
    return row


def slot_from(row: Row, work: str, name: str) -> Slot:
    """Undo `slot_fields`."""
    starts, ends = (native(row.get(key, [])) for key in ("spell_starts", "spell_ends"))
    names = row.get("spell_phases", [""] * len(starts))
    spells = map(Spell, map(_moment, starts), map(_moment, ends), names)
    columns = [native(row[key]) for key in _OF_PHASES if key in row]
    phases = (PhaseSlot(*values) for values in zip(*columns, strict=True))
    return from_properties(
        Slot, row, work=work, name=name, spells=tuple(spells), phases=tuple(phases)
    )


def phases_in(slot: Slot, stage: int) -> list[str] | None:
    """None for a work that has no phases."""
    return [phase.phase for phase in slot.phases if phase.start <= stage <= phase.end] or None


def _moment(when: datetime) -> int:
    return moment_of(when.date(), when.time())
