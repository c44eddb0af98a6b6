"""Why a work is where it is: what each other start would cost, or the rule against it."""

from dataclasses import replace

from roadmaint.engine.alternatives import every_start
from roadmaint.engine.connection import open_store
from roadmaint.engine.limits import named_work
from roadmaint.engine.stored_plans import taken_up
from roadmaint.errors import InputError
from roadmaint.model.why import Why
from roadmaint.options.declaring import keywords_of
from roadmaint.options.planning import EvaluateCall, WhyCall

__all__ = ["Why", "why"]


@keywords_of(WhyCall)
def why(call: WhyCall) -> Why:
    """Try each start and option of one work with the others held still, and store the answer."""
    with open_store(call.progress) as store:
        plan, stored, revision = store.pull_plan(call.plan)
        work = named_work(call.work, stored.works)
        if work.id in plan.left_out:
            raise InputError(f"{work.id} is booked outside the stages of plan {plan.name!r}.")
        shared = {name: value for name, value in vars(call).items() if name not in ("plan", "work")}
        with taken_up(plan, stored, EvaluateCall(**shared), store) as priced:
            position = list(priced.programme.problem.works).index(work.id)
            answer = replace(every_start(priced, position), plan=plan.name)
        store.save_why(answer, revision)
    return answer
