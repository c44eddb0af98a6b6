"""The spells of plans that were stored without them, by the first two releases."""

from dataclasses import replace
from datetime import date

from roadmaint.model.limits import Limits
from roadmaint.model.plan import Slot
from roadmaint.model.spells import Spell, moment_of
from roadmaint.model.works import Work
from roadmaint.timing.layout import lay_out


def spells_between(job: Work, slot: Slot) -> tuple[Spell, ...]:
    """As such a plan costed them: the job's hours within the slot's days."""
    assert slot.start_date
    job = replace(job, shifts=None, hours=None)
    if isinstance(job.start, date) and job.duration_days:
        job = replace(job, start=slot.start_date, end=None)
    else:
        job = replace(job, start=slot.start_date, end=slot.end_date, end_time=None)
    begins = moment_of(slot.start_date, job.start_time)
    return lay_out(job, begins, Limits(None, start=slot.start_date)).spells
