import shutil

import pytest

from support.commands import EXAMPLE, document, printed, refusal

pytestmark = pytest.mark.usefixtures("no_networks")


def names(kind):
    return [row["name"] for row in document("list")[kind]]


def test_load_says_what_it_found_and_assumed_and_check_stores_nothing():
    assert "Assumed: b = 0.15" in printed("load", EXAMPLE, "--check")
    assert "The store is empty" in printed("list")
    found = document("load", EXAMPLE, "--name", "nd")
    expected = {"network": "nd", "nodes": 13, "links": 19, "od_pairs": 4, "trips": 2000, "works": 5}
    assert found.items() >= expected.items()
    assert "--replace" in refusal("load", EXAMPLE, "--name", "nd")


def test_plans_come_from_the_store_and_not_the_files(tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "town")
    printed("load", folder)
    shutil.rmtree(folder)
    assert document("plan", "-V", 2)["network"] == "town"


def test_a_folders_whole_name_is_the_networks(tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "town-v1.2")
    assert document("load", folder, "--check")["network"] == "town-v1.2"


def test_with_two_networks_one_must_be_named():
    for name in ("east", "west"):
        printed("load", EXAMPLE, "--name", name)
    assert "east and west" in refusal("assign")
    assert document("assign", "--network", "west")["total_cost"] == pytest.approx(77_193.027)


def test_a_bare_name_never_deletes_other_plans(example_network):
    for name in ("one", "two"):
        printed("plan", "-V", 2, "--name", name)
    assert "--network nd" in refusal("delete", "nd")
    printed("delete", "one")
    assert (names("networks"), names("plans")) == (["nd"], ["two"])
    assert document("delete", "--network", "nd") == {"networks": ["nd"], "plans": ["two"]}
    assert names("networks") == names("plans") == []


def test_a_plan_outlives_its_network_and_is_marked(example_network):
    plan = document("plan", "-V", 2)
    printed("load", EXAMPLE, "--name", "nd", "--replace", "--demand-factor", 2)
    assert document("show", plan["plan"]) == plan | {"outdated": True}
    assert "since replaced" in printed("list")


def test_query_takes_parameters_and_refuses_writes(example_network):
    cypher = "MATCH (l:Link {id: $id}) RETURN l.capacity AS capacity"
    assert document("query", cypher, "--param", "id=9")["rows"] == [{"capacity": 300}]
    refusal("query", "MATCH (l:Link) SET l.capacity = 1")
    assert "300.00" in printed("query", cypher, "--param", "id=9")
    assert "optimal-schedule" in printed("query")


def test_db_status_of_ones_own_server_hides_the_password(neo4j_env):
    assert document("db", "status")["uri"] == neo4j_env.uri
    assert neo4j_env.password not in printed("db", "status")
    assert "NEO4J_URI" in refusal("db", "stop")
