"""How many stages a plan has, with a first schedule to show that they are enough."""

from roadmaint import clock
from roadmaint.costing.interface import StageCosts
from roadmaint.deadline import Deadline
from roadmaint.errors import InputError, RoadmaintError
from roadmaint.progress import Progress
from roadmaint.scheduling.feasibility.any_schedule import any_schedule, fewest_stages
from roadmaint.scheduling.feasibility.clashes import explain
from roadmaint.scheduling.programme import LONGEST_HORIZON, Programme, Starts


def settle_horizon(
    programme: Programme, costs: StageCosts, deadline: Deadline, progress: Progress
) -> tuple[Programme, Starts, bool]:
    """The last result is False where fewer stages were wanted, and could not be ruled out."""
    if programme.horizon > LONGEST_HORIZON:
        raise InputError(
            f"The durations, earliest starts and calendar reach to stage {programme.horizon:,}, "
            f"and a plan can have {LONGEST_HORIZON:,} stages at most. "
            "Look for a mistyped number or year, or give --stages."
        )
    patient = deadline.at_least(clock.FIRST_SCHEDULE_LEAST_SECONDS)
    as_long = (
        programme.last_booked and not programme.limits.stages and programme.objective != "total"
    )
    if as_long:  # most often, the bookings' own stages will do
        booked = programme.over(programme.last_booked)
        if starts := any_schedule(
            booked, costs, patient.within(clock.SHORTENING * patient.remaining)
        ).starts:
            return booked, starts, True
    found = any_schedule(programme, costs, patient)
    if found.starts is None:
        if not found.certain:
            raise RoadmaintError(
                "No schedule was found in the time, nor a proof that there is none. "
                "Allow a longer --time-limit, or loosen the rules."
            )
        least, most = clock.EXPLAINING_SECONDS
        deadline = patient.within(most).at_least(least)
        raise explain(programme, costs, deadline)
    if programme.limits.stages or programme.objective == "total":
        return programme, found.starts, True
    seconds = clock.between(clock.SHORTENING * deadline.remaining, clock.SHORTENING_SECONDS)
    starts, certain = fewest_stages(
        programme, costs, found.starts, deadline.within(0).at_least(seconds)
    )
    stages = max(programme.last_stage(starts), programme.last_booked)
    if not certain:
        progress.note(
            f"{stages} stages are the fewest found, but not proved the fewest. "
            "Give --stages to settle their number."
        )
    return programme.over(stages), starts, certain
