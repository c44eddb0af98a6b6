"""Filling the templates. Jinja escapes all text, and the pages may run only their own scripts."""

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2

from roadmaint.errors import StoreError
from roadmaint.model.comparison import Comparison
from roadmaint.model.documents import plan_document
from roadmaint.model.network import HOURS_PER_UNIT
from roadmaint.model.plan import Plan
from roadmaint.report.sections import SECTIONS
from roadmaint.store import Store
from roadmaint.wording import amount, counted, money

PLAN_SCRIPTS = ("common", "sections", "plotly.min", "gantt", "map", "why", "graph", "plan")
COMPARISON_SCRIPTS = ("plotly.min", "common", "compare")
# Plotly writes styles into the page, and turns charts into pictures through blobs.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data: blob:; base-uri 'none'"


@cache
def asset(name: str) -> str:
    """A script or style sheet. Plotly's script comes from its Python package."""
    plotly = name == "plotly.min.js"
    folder = files("plotly") / "package_data" if plotly else files("roadmaint.report") / "static"
    return (folder / name).read_text(encoding="utf-8")


def render(template: str, **values: Any) -> str:
    return _environment().get_template(f"{template}.html").render(values)


def plan_page(store: Store, name: str, *, offline: bool) -> str:
    """Offline, the page holds its scripts and all its data. Otherwise it fetches them."""
    plan = store.read_plan(name)
    works = store.query("plan-works", {"plan": name})
    data = {"plan": plan_document(plan), "works": works, "unit": unit_of(plan)}
    values: dict[str, Any] = {"plan": plan, "works": works, "unit": data["unit"]}
    if offline:
        data["sections"] = {section: read(store, name) for section, read in SECTIONS.items()}
        inline = [
            asset(f"{script}.js").replace("</script", r"<\/script") for script in PLAN_SCRIPTS
        ]
        policy = f"{POLICY}; script-src {' '.join(map(_fingerprint, inline))}"
        values |= {"inline_scripts": inline, "policy": policy}
        if store.read_plan(name) != plan:
            raise StoreError(f"Plan {name!r} was replaced while it was read. Try again.")
    return render("plan", data=data, scripts=PLAN_SCRIPTS, offline=offline, **values)


def comparison_page(store: Store, first: str, second: str) -> str:
    comparison = Comparison.of(store.read_plan(first), store.read_plan(second))
    plans = [
        {"plan": plan_document(plan), "unit": unit_of(plan)}
        | {"works": store.query("plan-works", {"plan": plan.name})}
        for plan in (comparison.first, comparison.second)
    ]
    return render("compare", comparison=comparison, data=plans, scripts=COMPARISON_SCRIPTS)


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
    environment.filters |= {"amount": amount, "counted": counted, "money": money}
    environment.globals |= {"asset": asset, "unit_of": unit_of}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
