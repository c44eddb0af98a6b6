"""`query`."""

import json
import re
from datetime import date
from typing import Annotated, Any

from typer import Argument, Option

import roadmaint
from roadmaint.cli import flags
from roadmaint.cli.output import print_json, print_table, say, shown_progress
from roadmaint.errors import InputError


def query(
    name_or_cypher: Annotated[
        str | None,
        Argument(metavar="[NAME-OR-CYPHER]", help="Without it, list the shipped queries."),
    ] = None,
    param: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=VALUE", help="In your own Cypher, a value is a date or JSON if it can be."
        ),
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """Run a shipped query by name, or your own Cypher. Read-only."""
    from roadmaint.store import shipped_queries

    shipped = {found.name: found for found in shipped_queries()}
    if name_or_cypher is None:
        rows: list[dict[str, Any]] = [
            {"name": q.name, "parameters": [p.name for p in q.parameters], "summary": q.summary}
            for q in shipped.values()
        ]
    else:
        params = dict(map(_split, param or []))
        if name_or_cypher.strip() not in shipped:
            params = {name: _value(text) for name, text in params.items()}
        with shown_progress() as progress:
            rows = roadmaint.query(name_or_cypher, params, progress=progress)
    if as_json:
        print_json({"rows": rows})
    elif rows:
        numbers = "".join(">" if isinstance(v, int | float) else " " for v in rows[0].values())
        print_table(list(rows[0]), ([*map(_cell, row.values())] for row in rows), right=numbers)
    else:
        say("No rows.")


def _split(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise InputError(f"--param takes NAME=VALUE, not {text!r}.")
    return name.strip(), value


def _value(text: str) -> Any:
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return date.fromisoformat(text)
        return json.loads(text, parse_constant=str)
    except ValueError:
        return text


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:z,.2f}" if abs(value) >= 1 or not value else f"{value:.3g}"
    if isinstance(value, list):
        return ", ".join(f"[{_cell(v)}]" if isinstance(v, list) else _cell(v) for v in value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
