"""The rules that a schedule keeps. A class holds all that there is to know of one kind."""

from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules.allowed_sets import AllowedSets
from roadmaint.scheduling.rules.bookings import AsOf, DistanceLimit, MoveLimit, Pin
from roadmaint.scheduling.rules.embargoes import Embargo
from roadmaint.scheduling.rules.rule import Problem, Rule
from roadmaint.scheduling.rules.stage_count import StageCount
from roadmaint.scheduling.rules.stage_limits import StageLimit
from roadmaint.scheduling.rules.ties import Tie
from roadmaint.scheduling.rules.windows import Window

# In the order in which they are imposed, and in which their advice is given.
RULES: tuple[type[Rule], ...] = (
    *(StageCount, StageLimit, Embargo, MoveLimit, DistanceLimit, AsOf),
    *(Window, Pin, Tie, AllowedSets),
)


def constraints_of(problem: Problem) -> Constraints:
    constraints = Constraints(list(problem.works.values()))
    for position, job in enumerate(constraints.jobs):
        if job.held:  # no rule, since no advice could change it
            constraints.start_within(position, job.booked_stage, job.booked_stage)
    for kind in RULES:
        kind.impose(problem, constraints)
    return constraints
