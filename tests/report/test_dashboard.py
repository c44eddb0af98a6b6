import pytest

import roadmaint
from roadmaint.report.dashboard import create_app
from roadmaint.server import Address
from roadmaint.store import Store, shipped_queries
from support.commands import EXAMPLE, document
from support.hostile import MARKUP, PLAN, hostile_plan

EVERYTHING = "MATCH (n) OPTIONAL MATCH (n)-[r]->() RETURN properties(n) AS n, count(r) AS r"


@pytest.fixture
def client(no_networks, neo4j_address, tmp_path):
    hostile_plan(tmp_path)
    return create_app(lambda: Store(neo4j_address)).test_client()


def test_every_route_answers_without_writing_or_showing_the_password(client, neo4j_address):
    roadmaint.load(EXAMPLE, name="nd", replace=True)  # a plan outlives its network
    before = roadmaint.query(EVERYTHING)
    one, two = {"plan": PLAN}, {"first": PLAN, "second": PLAN}
    samples = one | {"work_a": MARKUP, "work_b": "007", "link": 6, "stage": 1}
    samples |= {"work": MARKUP, "street": "<", "origin": 1}
    routes = [("/", {}), ("/plan", one), ("/compare", two), ("/scripts/plan.js", {})]
    routes += [("/api/networks", {}), ("/api/plans", {}), ("/api/plan", one), ("/api/compare", two)]
    for query in shipped_queries():
        given = {p.name: samples[p.name] for p in query.parameters if p.name in samples}
        routes.append((f"/api/queries/{query.name}", given))
    for path, arguments in routes:
        response = client.get(path, query_string=arguments)
        assert response.status_code == 200, (path, response.text)
        assert neo4j_address.password not in response.text
        if response.mimetype == "text/html":
            assert MARKUP not in response.text
            assert PLAN not in response.text
        for method in (client.post, client.put, client.delete):
            assert method(path, query_string=arguments).status_code == 405
    assert sorted(map(str, roadmaint.query(EVERYTHING))) == sorted(map(str, before))
    assert client.get("/api/plan", query_string=one).json == document("show", PLAN)


def test_cypher_foreign_hosts_and_unknown_names_are_refused(client):
    assert client.get("/api/queries/RETURN 1").status_code == 404
    assert client.get("/scripts/..%2Fpages.js").status_code == 404
    for host, status in (("localhost:8765", 200), ("127.0.0.1", 200), ("other.invalid", 400)):
        for path in ("/", "/api/plans"):
            response = client.get(path, headers={"Host": host})
            assert (response.status_code, "a/b" in response.text) == (status, status == 200)
    missing = client.get("/api/plan?plan=absent")
    assert (missing.status_code, "no plan 'absent'" in missing.json["error"]) == (404, True)
    assert client.get("/plan").status_code == 400
    assert client.get("/api/queries/alternatives?percent=much").status_code == 400


def test_a_store_that_is_out_of_reach_is_explained(neo4j_address):
    wrong = Address(neo4j_address.uri, "nobody", "not-the-password", neo4j_address.database)
    response = create_app(lambda: Store(wrong)).test_client().get("/api/plans")
    assert response.status_code == 503
    assert "not-the-password" not in response.text
