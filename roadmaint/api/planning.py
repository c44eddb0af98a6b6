"""Planning a stored network's works."""

from roadmaint.engine.planning import planning
from roadmaint.model.plan import Plan
from roadmaint.options.declaring import keywords_of
from roadmaint.options.planning import PlanCall


@keywords_of(PlanCall)
def plan(call: PlanCall) -> Plan:
    """Find the best schedule that the time allows, store it, and return it.

    Ctrl-C ends the search early, and the best schedule so far is stored.
    """
    with planning(call) as planner:
        return planner.store(planner.schedule(planner.run.limits, share=1.0))
