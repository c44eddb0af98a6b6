"""All that a user can see of the store, in a form that two runs of one command agree on."""

import math
import time
from typing import Any

import neo4j

from roadmaint.server import Address
from roadmaint.store import Store, shipped_queries

# A record is its text without the floats, and the floats, which equilibria give to a tolerance.
Record = tuple[str, tuple[float, ...]]
View = dict[str, list[Record]]

_PUBLIC = "Network|Node|Link|Work|Plan|Stage|State|Impact"
_NODES = f"MATCH (n:{_PUBLIC}) RETURN labels(n), properties(n)"
_RELATIONSHIPS = f"""
    MATCH (n:{_PUBLIC})-[r]->(m)
    RETURN [e IN [n, m] | [e.position, e.number, e.network, e.plan, e.retired, e:{_PUBLIC}]],
           type(r), properties(r)"""
# The flows of replaced networks are seen through the network-map query of their plans.
_FLOWS = "MATCH (l:Link) WHERE l.network IS NOT NULL RETURN l.network, l.id, l.flow"
_GUESTS = """
    MATCH (n:!Roadmaint)
    RETURN elementId(n), labels(n), properties(n), COLLECT {
      MATCH (n)-[r]-() RETURN [elementId(r), properties(r)] ORDER BY elementId(r)
    }"""
# They have roadmaint's labels, property names and names, and one of them twice over.
_ADD_GUESTS = """
    UNWIND [1, 1, 2] AS id
    WITH {id: id, name: 'city', network: 'city', plan: 'first', phase: 'staging'} AS fields
    CREATE (a:Node)-[:OUT]->(b:Link)-[:IN]->(a)-[:DEMAND {trips: 5}]->(a),
           (c:Plan)-[:HAS_STAGE]->(d:Stage)-[:INCLUDES]->(e:Work)-[:RESTRICTS]->(b),
           (c)-[:STARTS_AT]->(f:State)-[:STEP]->(f), (g:Network)
    FOREACH (n IN [a, b, c, d, e, f, g] | SET n = fields)
    SET c.name = 'first'"""
_LEFTOVERS = """
    WITH COLLECT {
      MATCH (head:RoadmaintPart) WHERE head.phase IN ['current', 'retired'] RETURN head.revision
    } AS live
    MATCH (n:(Roadmaint|RoadmaintRemnant)&!RoadmaintStore)
    WHERE NOT coalesce(n.revision, split(n.part, '/')[0], '') IN live
    RETURN count(n)"""
_VARYING = {"part", "revision", "network_revision", "works_revision", "created", "seconds"}
_VARYING |= {"ue_solved", "so_solved", "flow", "flow_digest", "sequence"}
_ARGUMENTS = {"link": 1, "stage": 1, "work_a": "W0", "work_b": "W1"}
_PATIENCE_SECONDS = 60


class FaultError(Exception):
    """A promise was broken."""


class Observer:
    """Looks at the store as `list`, the shipped queries and an analyst's own Cypher do."""

    def __init__(self, address: Address) -> None:
        self._store = Store(address)
        login = address.username, address.password
        self._driver = neo4j.GraphDatabase.driver(
            address.uri, auth=login, notifications_min_severity="OFF"
        )

    def close(self) -> None:
        self._store.close()
        self._driver.close()

    def add_guests(self) -> None:
        self._cypher(_ADD_GUESTS)

    def leftovers(self) -> int:
        """How many of roadmaint's nodes belong to nothing that is in use."""
        return int(self._cypher(_LEFTOVERS)[0][0])

    def own_nodes(self) -> int:
        return int(self._cypher("MATCH (n:Roadmaint&!RoadmaintStore) RETURN count(n)")[0][0])

    def view(self) -> View:
        self._await_quiet()
        plans = self._store.plans()
        found: dict[str, list[Any]] = {
            "guests": self._cypher(_GUESTS),
            "list": [*self._store.networks(), *plans],
            "nodes": [[sorted(labels), fields] for labels, fields in self._cypher(_NODES)],
            "relationships": self._cypher(_RELATIONSHIPS),
            "flows": self._cypher(_FLOWS),
        }
        for query in shipped_queries():
            names = {parameter.name for parameter in query.parameters}
            if names & {"street", "work", "network"}:  # they show what `relationships` does
                continue
            given = {name: _ARGUMENTS[name] for name in names & _ARGUMENTS.keys()}
            found[f"query {query.name}"] = [
                [plan["name"], row]
                for plan in plans
                for row in self._store.query(query.name, given | {"plan": plan["name"]})
            ]
        return {name: sorted(map(_record, rows)) for name, rows in found.items()}

    def _await_quiet(self) -> None:
        """A killed command's last commit may still be under way."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while len(self._cypher("SHOW TRANSACTIONS YIELD transactionId")) > 1:
            if time.monotonic() > deadline:
                raise FaultError("A killed command's transaction is still open.")
            time.sleep(0.02)

    def _cypher(self, text: str) -> list[list[Any]]:
        with self._driver.session(fetch_size=-1) as session:
            return session.run(text).values()


def differences(one: View, other: View) -> set[str]:
    """The names of the tables that differ."""
    return {
        name
        for name in one
        if len(one[name]) != len(other[name]) or not all(map(_alike, one[name], other[name]))
    }


def _alike(one: Record, other: Record) -> bool:
    return one[0] == other[0] and all(
        math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-3)
        for a, b in zip(one[1], other[1], strict=True)
    )


def _record(row: Any) -> Record:
    floats: list[float] = []

    def shape(value: Any) -> Any:
        if isinstance(value, float):
            floats.append(value)
            return ...
        if isinstance(value, dict):
            return {key: shape(value[key]) for key in sorted(value.keys() - _VARYING)}
        return list(map(shape, value)) if isinstance(value, list) else value

    return repr(shape(row)), tuple(floats)
