"""The analysts' queries in `cypher/queries`, as their header comments describe them.

A header's first line is the summary. A parameter is declared as `// $name (type): meaning`, or as
`// $name (type, default 5): meaning`.
"""

import math
import re
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.resources import files

from roadmaint.errors import InputError

Value = str | int | float | date

_DECLARATION = re.compile(r"^// \$(\w+) \((\w+)(?:, default (.+?))?\): (.+)$", re.MULTILINE)
_LARGEST_COUNT = 2**31 - 1


@dataclass(frozen=True)
class Parameter:
    """Its type is `stage`, `count`, `number` or `date`; any other is text."""

    name: str
    type: str
    default: Value | None
    meaning: str


@dataclass(frozen=True)
class ShippedQuery:
    """A query that can be run by name."""

    name: str
    summary: str
    parameters: tuple[Parameter, ...]
    cypher: str


@cache
def shipped_queries() -> tuple[ShippedQuery, ...]:
    """Every shipped query, by name. No server is needed."""
    folder = files("roadmaint.cypher").joinpath("queries")
    return tuple(
        _parse(file.name.removesuffix(".cypher"), file.read_text(encoding="utf-8"))
        for file in sorted(folder.iterdir(), key=lambda file: file.name)
        if file.name.endswith(".cypher")
    )


def bind(query: ShippedQuery, given: dict[str, object]) -> dict[str, Value | None]:
    """Convert the values by their types, and fill in defaults. A plan or network may stay None."""
    declared = [parameter.name for parameter in query.parameters]
    takes = f"It takes: {', '.join(declared)}."
    for name in given:
        if name not in declared:
            raise InputError(f"Query {query.name} has no parameter {name!r}. {takes}")
    values: dict[str, Value | None] = {}
    for parameter in query.parameters:
        value = given.get(parameter.name)
        if value is not None:
            values[parameter.name] = _convert(parameter.name, parameter.type, str(value))
        elif parameter.default is not None or parameter.type in ("plan", "network"):
            values[parameter.name] = parameter.default
        else:
            raise InputError(
                f"Query {query.name} needs --param {parameter.name}=… "
                f"({parameter.meaning}). {takes}"
            )
    return values


def _parse(name: str, cypher: str) -> ShippedQuery:
    parameters = tuple(
        Parameter(key, kind, _convert(key, kind, default) if default else None, meaning)
        for key, kind, default, meaning in _DECLARATION.findall(cypher)
    )
    return ShippedQuery(name, cypher.splitlines()[0].removeprefix("// "), parameters, cypher)


def _convert(name: str, kind: str, text: str) -> Value:
    if kind == "date":
        try:
            return date.fromisoformat(text)
        except ValueError:
            raise InputError(f"Parameter {name} must be a date such as 2027-03-15.") from None
    if kind not in ("stage", "count", "number"):
        return text
    try:
        number = float(text.removesuffix("%") if name == "percent" else text)
    except ValueError:
        number = math.nan
    if kind == "number" and 0 <= number < math.inf:
        return number
    if kind != "number" and number.is_integer() and 0 <= number <= _LARGEST_COUNT:
        return int(number)
    wanted = "a number" if kind == "number" else "a whole number"
    raise InputError(f"Parameter {name} must be {wanted}, 0 or more, not {text!r}.")
