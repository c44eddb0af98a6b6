"""The rules that a schedule keeps. A class holds all that there is to know of one kind."""

from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules.allowed_sets import AllowedSets
from roadmaint.scheduling.rules.bookings import AsOf, MoveLimit, Pin, ShiftLimit
from roadmaint.scheduling.rules.rule import Problem, Rule
from roadmaint.scheduling.rules.stage_count import StageCount
from roadmaint.scheduling.rules.stage_limits import StageLimit
from roadmaint.scheduling.rules.ties import Tie
from roadmaint.scheduling.rules.windows import Window
from roadmaint.scheduling.rules.working_hours import WorkingHours

# In the order in which they are imposed, and in which their advice is given.
KINDS: tuple[type[Rule], ...] = (
    *(StageCount, StageLimit, MoveLimit, ShiftLimit, AsOf),
    *(Window, WorkingHours, Pin, Tie, AllowedSets),
)


def constraints_of(problem: Problem) -> Constraints:
    constraints = Constraints(list(problem.works.values()))
    for position, job in enumerate(constraints.jobs):
        if job.held:  # no rule, since no advice could change it
            constraints.start_within(position, job.home, job.home)
    for kind in KINDS:
        kind.impose(problem, constraints)
    return constraints
