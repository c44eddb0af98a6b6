import socket
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from roadmaint.errors import RoadmaintError, StoreError
from roadmaint.store import Store
from roadmaint.store.database import check_versions


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"password": "s3cret"}, "refused the user name or password"),
        ({"database": "absent"}, "no such database"),
        ({"uri": "nonsense"}, "must look like"),
        ({"uri": "http://127.0.0.1"}, "must look like"),
        ({"uri": "bolt://127.0.0.1:port"}, "must look like"),
        ({"uri": "bolt://me:s3cret@127.0.0.1"}, "must not hold a login"),
    ],
)
def test_a_wrong_address_gives_one_clear_error(neo4j_address, change, message):
    with pytest.raises(RoadmaintError, match=message) as caught:
        Store(replace(neo4j_address, **change))
    assert "s3cret" not in str(caught.value)


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_an_unreachable_server_is_named(neo4j_address, scheme):
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        uri = f"{scheme}://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(StoreError, match=f"Can't reach Neo4j at {uri}"):
            Store(replace(neo4j_address, uri=uri))


def test_a_newer_store_is_refused(store, cypher, neo4j_address):
    ((own,),) = cypher("MATCH (s:RoadmaintStore) RETURN s.format")
    cypher("MATCH (s:RoadmaintStore) SET s.format = 99")
    try:
        with pytest.raises(StoreError, match=r"format 99.*Upgrade"):
            Store(neo4j_address)
    finally:
        cypher(f"MATCH (s:RoadmaintStore) SET s.format = {own}")


def test_only_servers_before_the_long_term_release_are_refused():
    for version in ("5.26.0", "5.27-aura", "2025.01.0"):
        check_versions(version, 1)
    for version in ("5.9.0", "5.25.1", "4.4.40"):
        with pytest.raises(StoreError, match=r"5\.26 or later"):
            check_versions(version, None)


def test_several_commands_may_set_the_store_up_at_once(store, cypher, neo4j_address):
    cypher("MATCH (s:RoadmaintStore) DELETE s")
    cypher("DROP CONSTRAINT roadmaint_store")
    cypher("DROP INDEX roadmaint_part")
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: Store(neo4j_address).close(), range(3)))
    assert cypher("MATCH (s:RoadmaintStore) RETURN s.format") == [[1]]
