import pytest
from store.examples import empty_store, plain_cypher


@pytest.fixture
def store(neo4j_address):
    with empty_store(neo4j_address) as store:
        yield store


@pytest.fixture
def cypher(neo4j_address):
    with plain_cypher(neo4j_address) as run:
        yield run


@pytest.fixture
def ours(cypher):
    """Counts roadmaint's nodes, the store's own aside."""
    return lambda: cypher("MATCH (n:Roadmaint) WHERE NOT n:RoadmaintStore RETURN count(n)")[0][0]
