import json

import pytest
from store.examples import load, save_plan

from roadmaint.errors import InputError


def test_values_are_ready_for_json(store):
    load(store)
    (row,) = store.query(
        "MATCH p = (w:Work {id: $id})-[r]->() RETURN w, r, p, date('2027-03-04') AS day, "
        "duration('P1D') AS span, point({x: 1, y: 2}) AS at, [{v: 0.0 / 0.0}] AS odd",
        {"id": "A"},
    )
    assert json.loads(json.dumps(row, allow_nan=False)) == row
    assert (row["w"]["properties"]["id"], row["r"]["type"]) == ("A", "RESTRICTS")
    assert row["p"]["nodes"][0] == row["w"]
    assert (row["day"], row["span"], row["odd"]) == ("2027-03-04", "P1D", [{"v": "NaN"}])
    assert row["at"]["coordinates"] == [1, 2]


@pytest.mark.parametrize(
    "text",
    [
        "CREATE (:Intruder)",
        "MATCH (n:Work) DETACH DELETE n",
        "CALL db.createLabel('Intruder')",
        "CALL db.clearQueryCaches()",
        "MATCH (n:Work) CALL db.create.setNodeVectorProperty(n, 'v', [1.0]) RETURN n",
        "RETURN COUNT { CALL dbms.killConnection('none') YIELD message RETURN message } AS n",
        "CALL `db`.stats.stop('QUERIES')",
        "CALL db.resampleOutdatedIndexes()",
        "CREATE INDEX intruder FOR (n:Intruder) ON (n.id)",
        "TERMINATE TRANSACTIONS 'neo4j-transaction-999999999'",
        "CALL () { LOAD CSV FROM 'file:///absent.csv' AS row RETURN row } RETURN row",
    ],
)
def test_only_reads_are_run(store, text):
    with pytest.raises(InputError, match="read-only"):
        store.query(text)


def test_procedures_that_only_read_are_run(store):
    assert {"label": "RoadmaintStore"} in store.query("CALL db.labels()")


def test_refused_words_are_harmless_as_text(store):
    assert store.query("RETURN 'LOAD CSV, TERMINATE' AS text;") == [{"text": "LOAD CSV, TERMINATE"}]


@pytest.mark.parametrize(
    ("text", "message"),
    [("RETURN (", "Invalid input"), ("RETURN $x", "parameter.*x"), ("RETURN 1 / 0", "zero")],
)
def test_a_faulty_query_is_bad_input(store, text, message):
    with pytest.raises(InputError, match=message):
        store.query(text)


def test_mistakes_in_a_shipped_query_list_the_choices(store):
    save_plan(store, load(store))
    for name, given, message in [
        ("optimal", {}, "one of: alternatives, check-optimal"),
        ("alternatives", {"pct": "1"}, "takes: plan, percent"),
        ("alternatives", {"percent": "nan"}, "must be a number"),
        ("alternatives", {"plan": "q"}, "no plan 'q'.*has: p"),
        ("price-together", {"work_a": "A"}, "needs --param work_b"),
        ("price-together", {"work_a": "A", "work_b": "Z"}, "no work 'Z'"),
        ("link-restricted", {"link": "99"}, "no link '99'"),
        ("traffic-gains", {"stage": "1.5"}, "whole number"),
        ("traffic-gains", {"stage": "3"}, "stages are 1 to 2"),
    ]:
        with pytest.raises(InputError, match=message):
            store.query(name, given)


def test_names_that_look_like_numbers_stay_text(store):
    stored = load(store, ids=["007", "7", "8", "9"])
    save_plan(store, stored, "2027")
    save_plan(store, stored, "2028")
    (row,) = store.query("price-together", {"plan": "2027", "work_a": "007", "work_b": "7"})
    assert ["007", "7"] in row["stages"]
    with pytest.raises(InputError, match=r"which plan.*2027 and 2028"):
        store.query("optimal-schedule")
