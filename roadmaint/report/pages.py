"""Filling the templates. Jinja escapes all text, and the pages may run only their own scripts."""

import base64
import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2

from roadmaint.model.comparison import Comparison
from roadmaint.model.network import HOURS_PER_UNIT
from roadmaint.model.plan import Plan
from roadmaint.model.why import Why
from roadmaint.report.plan_view import plan_view
from roadmaint.report.reading import Reader
from roadmaint.report.timeline import Axis
from roadmaint.store import Store
from roadmaint.wording import amount, counted, day, days, money

SCRIPTS = ("common", "map", "map_controls", "details", "table", "analysts", "plan")
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'"


@cache
def asset(name: str) -> str:
    """A script or style sheet."""
    return (files("roadmaint.report") / "static" / name).read_text(encoding="utf-8")


def render(template: str, **values: Any) -> str:
    return _environment().get_template(f"{template}.html").render(values)


def plan_page(store: Store, name: str, answers: Sequence[Why] = (), *, offline: bool) -> str:
    """Offline, the page holds its scripts. Otherwise it fetches them."""
    values = plan_view(store, name, answers)
    if offline:
        inline = [asset(f"{script}.js") for script in SCRIPTS]
        policy = f"{POLICY}; script-src {' '.join(map(_fingerprint, inline))}"
        values |= {"inline_scripts": inline, "policy": policy}
    return render("plan", scripts=SCRIPTS, offline=offline, **values)


def comparison_page(store: Store, first: str, second: str) -> str:
    comparison = Comparison.of(store.read_plan(first), store.read_plan(second))
    plans = comparison.first, comparison.second
    axis, readers = Axis(plans), list(map(Reader, plans))
    return render(
        "compare",
        comparison=comparison,
        axis=axis,
        columns=list(axis.columns()),
        readers=readers,
        names=readers[1].names | readers[0].names,
        slots=[{slot.work: slot for slot in plan.slots} for plan in plans],
    )


def unit_of(plan: Plan | dict[str, Any]) -> dict[str, Any]:
    """What costs are shown in. Those from outside keep their own unit."""
    fields = plan if isinstance(plan, dict) else vars(plan)
    if fields["relative_gap"] is None:
        return {"name": "cost units", "factor": 1.0}
    return {"name": "vehicle-hours", "factor": HOURS_PER_UNIT[fields["time_unit"]]}


def _fingerprint(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("roadmaint.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"amount": amount, "counted": counted, "money": money, "day": day}
    environment.globals |= {"asset": asset, "unit_of": unit_of, "days": days}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
