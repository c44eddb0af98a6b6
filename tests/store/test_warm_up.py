import pytest
from store.examples import load

from roadmaint.store.database import statement
from roadmaint.store.warm_up import STATEMENTS, _samples, warm_up

EVERYTHING = "MATCH (n) RETURN labels(n), properties(n), COUNT { (n)--() } ORDER BY elementId(n)"


def test_warming_up_changes_nothing(store, cypher, neo4j_address):
    load(store)
    before = cypher(EVERYTHING)
    warm_up(neo4j_address)
    assert cypher(EVERYTHING) == before


def operators(plan):
    yield plan["operatorType"]
    for child in plan.get("children", ()):
        yield from operators(child)


@pytest.mark.parametrize("name", STATEMENTS)
def test_a_plan_that_is_kept_never_scans_the_whole_graph(store, name):
    with store._database.transaction(write=True) as transaction:
        plan = transaction.raw.run(f"EXPLAIN {statement(name)}", _samples(name)).consume().plan
    scans = ("AllNodesScan", "AllRelationshipsScan", "RelationshipTypeScan")
    assert not [found for found in operators(plan) if any(scan in found for scan in scans)]
