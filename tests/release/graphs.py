"""A whole store as JSON, out of one server and into another."""

from collections import defaultdict

import neo4j.time

_TEMPORAL = {
    "date": neo4j.time.Date,
    "time": neo4j.time.Time,
    "datetime": neo4j.time.DateTime,  # with an offset
    "localdatetime": neo4j.time.DateTime,
}
_PUBLIC = ("Network", "Node", "Link", "Work", "Plan", "Stage", "State", "Impact")
_PUBLIC += ("Option", "Period", "Matrix", "VehicleClass", "Alternative")
# docs/graph.md leaves these free to change.
_BOOKKEEPING = {"part", "revision", "network_revision", "works_revision", "phase", "flow_digest"}
_BOOKKEEPING |= {"plans_named", "periods_revision", "selected", "matrix", "problem", "limits"}
_BOOKKEEPING |= {"sequence", "assumptions", "booked_works_cost", "file_order_works_cost"}


def dump(driver):
    """Every node as its labels and properties, and every relationship with its ends' places."""
    rows = _run(driver, "MATCH (n) RETURN elementId(n), labels(n), properties(n)")
    place = {key: at for at, (key, _, _) in enumerate(rows)}
    links = _run(
        driver, "MATCH (a)-[r]->(b) RETURN elementId(a), type(r), elementId(b), properties(r)"
    )
    return {
        "nodes": [[sorted(labels), _encoded(fields)] for _, labels, fields in rows],
        "relationships": [
            [place[a], kind, place[b], _encoded(fields)] for a, kind, b, fields in links
        ],
    }


def restore(driver, store):
    """In place of all that the server holds. Its schema stays."""
    _run(driver, "MATCH (n) DETACH DELETE n")
    by_labels, by_type, keys = defaultdict(list), defaultdict(list), {}
    for at, (labels, fields) in enumerate(store["nodes"]):
        by_labels[":".join(labels)].append([at, _decoded(fields)])
    for labels, rows in by_labels.items():
        create = f"CREATE (n:{labels}) SET n = row[1] RETURN row[0], elementId(n)"
        keys.update(_run(driver, f"UNWIND $rows AS row {create}", rows=rows))
    for a, kind, b, fields in store["relationships"]:
        by_type[kind].append([keys[a], keys[b], _decoded(fields)])
    for kind, rows in by_type.items():
        ends = "MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1]"
        create = f"CREATE (a)-[r:{kind}]->(b) SET r = row[2]"
        _run(driver, f"UNWIND $rows AS row {ends} {create}", rows=rows)


def public_names(store):
    """By public label, and by pattern: each property with the types that it takes."""

    def label(at):
        return next((name for name in store["nodes"][at][0] if name in _PUBLIC), None)

    things = [(label(at), fields) for at, (_, fields) in enumerate(store["nodes"]) if label(at)]
    for a, kind, b, fields in store["relationships"]:
        things.append((f"({label(a)})-[:{kind}]->({label(b)})", fields))
    found = {}
    for name, fields in things:
        properties = found.setdefault(name, {})
        for key in fields.keys() - _BOOKKEEPING:
            properties.setdefault(key, {}).update(dict.fromkeys(_kinds(fields[key]), True))
    return found


def _kinds(value):
    if isinstance(value, list):
        return ["list", *(f"list of {kind}" for each in value for kind in _kinds(each))]
    return list(value) if isinstance(value, dict) else [type(value).__name__]


def _run(driver, text, **values):
    return [list(record) for record in driver.execute_query(text, values).records]


def _encoded(fields):
    def one(value):
        if isinstance(value, list):
            return list(map(one, value))
        kind = next((name for name, cls in _TEMPORAL.items() if isinstance(value, cls)), None)
        if kind == "datetime" and value.tzinfo is None:
            kind = "localdatetime"
        return {kind: value.iso_format()} if kind else value

    return {key: one(fields[key]) for key in sorted(fields)}


def _decoded(fields):
    def one(value):
        if isinstance(value, list):
            return list(map(one, value))
        if not isinstance(value, dict):
            return value
        ((kind, text),) = value.items()
        return _TEMPORAL[kind].from_iso_format(text)

    return {key: one(value) for key, value in fields.items()}
