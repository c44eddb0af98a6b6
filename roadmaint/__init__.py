"""Schedule road works for the least traffic delay, and keep the plan in Neo4j.

The names in `__all__` are the public interface; see docs/python.md. Each is imported when first
used, so that `roadmaint --help` does not wait for numba and the database driver.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from roadmaint.api.assignment import Assignment, assign
    from roadmaint.api.best_set import BestSet, RankedSet, best_set
    from roadmaint.api.catalogue import delete, list_networks, list_plans, query, show
    from roadmaint.api.comparison import Comparison, compare
    from roadmaint.api.evaluation import evaluate
    from roadmaint.api.example import demo
    from roadmaint.api.loading import Loaded, load
    from roadmaint.api.placing import Placement, place
    from roadmaint.api.planning import plan
    from roadmaint.api.publishing import export, write_report
    from roadmaint.api.variants import Variant, sweep
    from roadmaint.api.why import Why, why
    from roadmaint.errors import (
        ConvergenceError,
        InputError,
        NoScheduleError,
        RoadmaintError,
        StoreError,
    )
    from roadmaint.model.plan import Plan, Stage
    from roadmaint.progress import Progress

__all__ = [
    "Assignment",
    "BestSet",
    "Comparison",
    "ConvergenceError",
    "InputError",
    "Loaded",
    "NoScheduleError",
    "Placement",
    "Plan",
    "Progress",
    "RankedSet",
    "RoadmaintError",
    "Stage",
    "StoreError",
    "Variant",
    "Why",
    "assign",
    "best_set",
    "compare",
    "delete",
    "demo",
    "evaluate",
    "export",
    "list_networks",
    "list_plans",
    "load",
    "place",
    "plan",
    "query",
    "show",
    "sweep",
    "why",
    "write_report",
]

_HOMES = {
    "api.assignment": "Assignment assign",
    "api.best_set": "BestSet RankedSet best_set",
    "api.catalogue": "delete list_networks list_plans query show",
    "api.comparison": "Comparison compare",
    "api.evaluation": "evaluate",
    "api.example": "demo",
    "api.loading": "Loaded load",
    "api.placing": "Placement place",
    "api.planning": "plan",
    "api.publishing": "export write_report",
    "api.variants": "Variant sweep",
    "api.why": "Why why",
    "errors": "ConvergenceError InputError NoScheduleError RoadmaintError StoreError",
    "model.plan": "Plan Stage",
    "progress": "Progress",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
