"""Running a shipped query, or the user's own without letting it change anything."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from neo4j import exceptions

from roadmaint.errors import InputError, NotFoundError, OptionError, StoreError
from roadmaint.progress import Progress
from roadmaint.store import catalogue, plans
from roadmaint.store.database import Database, Row, Transaction
from roadmaint.store.networks import READ_ATTEMPTS
from roadmaint.store.shipped import Parameter, ShippedQuery, bind, shipped_queries
from roadmaint.store.values import to_json

# Neo4j counts these as reads, but one ends other people's work and the other fetches any address.
_REFUSED_OPERATORS = {"TerminateTransactions": "TERMINATE TRANSACTIONS", "LoadCSV": "LOAD CSV"}
# These too, though they change the server's caches, its statistics or what it records.
_REFUSED_PROCEDURES = re.compile(
    r"db\.(prepareForReplanning|resample\w+|stats\.(clear|collect|stop))\("
)
# For each type of parameter that names something: the plan's property that holds its revision.
_REVISIONS = {"work": "works_revision", "link": "network_revision", "stage": "revision"}
_REVISIONS["street"] = "network_revision"
_READ_ONLY = "Queries are read-only, and this one could change something. Nothing was run."


def run(
    database: Database, text: str, parameters: Mapping[str, Any], progress: Progress
) -> list[Row]:
    """No Cypher statement is a single word, so one word is always a name."""
    name = text.strip()
    if not re.fullmatch(r"[\w.-]*", name):
        return _run_own(database, text, dict(parameters), progress)
    shipped = {query.name: query for query in shipped_queries()}
    if name not in shipped:
        message = f"There is no query {name!r}. Give Cypher, or one of: {', '.join(shipped)}."
        raise NotFoundError(message, "query", name)
    return _run_shipped(database, shipped[name], dict(parameters))


def _run_shipped(database: Database, query: ShippedQuery, given: Row) -> list[Row]:
    values: Row = bind(query, given)
    if "network" in values:  # it is not about one plan
        head = catalogue.require(database, "network", values["network"])
        values["network"] = head["name"]
        for each in (each for each in query.parameters if each.type in ("link", "node")):
            part, member = f"{head['revision']}/{each.type}s", str(values[each.name])
            if not database.run("read/member-exists", part=part, id=member)[0]["found"]:
                message = f"Network {head['name']!r} has no {each.type} {member!r}."
                raise OptionError(message, each.name, member)
        with database.transaction() as transaction:
            return [to_json(row) for row in transaction.run(f"queries/{query.name}", **values)]
    for _ in range(READ_ATTEMPTS):
        plan = catalogue.require(database, "plan", values["plan"])
        for parameter in query.parameters:
            if parameter.type in _REVISIONS:
                _require_member(database, plan, parameter, str(values[parameter.name]))
        with database.transaction() as transaction:
            rows = transaction.run(f"queries/{query.name}", **(values | {"plan": plan["name"]}))
        if plans.is_current(database, plan):
            return [to_json(row) for row in rows]
    raise StoreError("The plan kept being replaced while it was read. Try again.")


def _require_member(database: Database, plan: Row, parameter: Parameter, member: str) -> None:
    """A mistyped id must not pass for an empty answer."""
    kind = parameter.type
    table, test = ("link", "street") if kind == "street" else (kind, "member")
    part = f"{plan[_REVISIONS[kind]]}/{table}s"
    if not database.run(f"read/{test}-exists", part=part, id=member)[0]["found"]:
        stages = f" Its stages are 1 to {plan['stage_count']}." if kind == "stage" else ""
        message = f"Plan {plan['name']!r} has no {kind} {member!r}.{stages}"
        raise OptionError(message, parameter.name, member)


def _run_own(database: Database, cypher: str, parameters: Row, progress: Progress) -> list[Row]:
    with database.transaction(warnings=True) as transaction:
        try:
            _require_read_only(transaction, cypher, parameters)
            result = transaction.raw.run(cypher, parameters)
            keys = result.keys()
            rows = [dict(zip(keys, map(to_json, record), strict=True)) for record in result]
            for status in result.consume().gql_status_objects:
                if status.is_notification:
                    progress.note(
                        f"Neo4j warns: {status.status_description.removeprefix('warn: ')}"
                    )
            return rows
        except exceptions.ClientError as error:
            if (error.code or "").endswith("AccessMode"):
                raise InputError(_READ_ONLY) from error
            raise InputError(f"Neo4j refused the query: {error.message}") from error
        except (OverflowError, UnicodeError) as error:
            raise InputError(f"The query can't be sent to Neo4j: {error}") from error


def _require_read_only(transaction: Transaction, cypher: str, parameters: Row) -> None:
    """A read transaction refuses writes, but would still run administrative calls."""
    summary = transaction.raw.run(f"EXPLAIN {cypher}", parameters).consume()
    for operator, details in _operators(summary.plan or {}):
        if operator == "ProcedureCall" and _REFUSED_PROCEDURES.match(details):
            raise InputError(_READ_ONLY)
        if operator in _REFUSED_OPERATORS:
            clause = _REFUSED_OPERATORS[operator]
            raise InputError(f"Queries are read-only and may not use {clause}. Nothing was run.")
    if summary.query_type != "r" or not summary.plan:
        raise InputError(_READ_ONLY)


def _operators(plan: Row) -> Iterator[tuple[str, str]]:
    yield plan.get("operatorType", "").partition("@")[0], plan.get("args", {}).get("Details", "")
    for child in plan.get("children", ()):
        yield from _operators(child)
