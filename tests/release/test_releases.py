"""The two promises, against a recording of each release: its store opens, and its programs run."""

import json
import math
from pathlib import Path

import neo4j
import pytest
from release import graphs, observe
from release.record import write_files

import roadmaint

RECORDINGS = sorted(Path(__file__).parent.glob("*.json"))
# These differ from run to run, or are sentences for people. Only their presence is promised.
_FREE = {"created", "seconds", "pull_seconds", "solve_seconds", "ue_solved", "so_solved"}
_FREE |= {"assumptions", "warnings", "reason", "error", "summary"}


def lost(old, new, path="", *, free=_FREE):
    """What the release gave that is now missing or different. More keys are no loss."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{path}.{key} is gone"
            elif key == "required" and value:
                continue  # what had to be given may become optional
            elif key not in free:
                yield from lost(value, new[key], f"{path}.{key}", free=free)
        needed = [k for k, v in new.items() if isinstance(v, dict) and v.get("required")]
        yield from (f"{path}.{key} is new, and required" for key in needed if key not in old)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for at, pair in enumerate(zip(old, new, strict=True)):
            yield from lost(*pair, f"{path}[{at}]", free=free)
    elif not _same(old, new):
        yield f"{path} was {old!r}, and is {new!r}"


def _same(old, new):
    if {type(old), type(new)} in ({float}, {float, int}):
        return math.isclose(old, new, rel_tol=1e-5, abs_tol=1e-2)
    return type(old) is type(new) and old == new


def lost_answers(recorded, ask):
    pairs = ((str(asked), _untied(answer), _untied(ask(asked))) for asked, answer in recorded)
    return [loss for asked, old, new in pairs for loss in lost(old, new, asked)]


def _untied(value):
    """Links whose flows change alike come in an order that only rounding decides."""
    if isinstance(value, dict) and "flow_changes" in value:
        pairs = zip(value["links"], value["flow_changes"], strict=True)
        ordered = sorted(pairs, key=lambda pair: (-round(abs(pair[1])), pair[0]))
        return value | {"links": [a for a, _ in ordered], "flow_changes": [b for _, b in ordered]}
    if isinstance(value, dict):
        return {key: _untied(inner) for key, inner in value.items()}
    if not isinstance(value, list):
        return value
    return sorted(map(_untied, value), key=_place_of_change)


def _place_of_change(item):
    """The same for all that is no change in flow, which so keeps its order."""
    row = item.get("properties", item) if isinstance(item, dict) else {}
    if "flow_change" not in row:
        return ()
    return row.get("stage", 0), -round(abs(row["flow_change"])), row.get("link") or row["link_id"]


@pytest.fixture(params=RECORDINGS, ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


@pytest.fixture
def driver(release, no_networks, neo4j_env, tmp_path, monkeypatch):
    write_files(release["files"], tmp_path)
    monkeypatch.chdir(tmp_path)
    login = neo4j_env.username, neo4j_env.password
    with neo4j.GraphDatabase.driver(neo4j_env.uri, auth=login) as connected:
        yield connected


def test_a_loss_is_noticed_and_a_gain_is_not():
    old = {"flags": {"--a": {"required": False}}, "rows": [{"n": 1.0, "seconds": 2}]}
    assert not list(lost(old, {**old, "rows": [{"n": 1.0, "seconds": 9, "more": 1}]}))
    for change in (
        {"flags": {}},
        {"flags": {"--a": {"required": True}}},
        {"flags": {"--a": {"required": False}, "--b": {"required": True}}},
        {"rows": []},
        {"rows": [{"n": 1.0}]},
        {"rows": [{"n": 1.1, "seconds": 2}]},
        {"rows": [{"n": True, "seconds": 2}]},
    ):
        assert len(list(lost(old, old | change))) == 1, change


def test_every_command_and_flag_remains(release):
    assert list(lost(release["flags"], observe.flags(), free=())) == []


def test_every_python_name_and_keyword_remains(release):
    assert list(lost(release["python"], observe.python_names(), free=())) == []


def test_the_same_commands_give_the_same_answers_and_graph(release, driver):
    assert lost_answers(release["writes"], observe.command) == []
    names = graphs.public_names(graphs.dump(driver))
    assert list(lost(graphs.public_names(release), names, free=())) == []
    assert lost_answers(release["reads"], observe.command) == []
    assert set(release["database"]) <= set(observe.command(["db", "status"])["json"])
    shipped = {row["name"]: row["parameters"] for row in observe.command(["query"])["json"]["rows"]}
    for name, row in release["queries"].items():
        assert set(row["parameters"]) <= set(shipped[name])


def test_its_store_opens_whole_and_can_be_worked_on(release, driver):
    graphs.restore(driver, release)
    with observe.dashboard() as get:
        assert lost_answers(release["routes"], get) == []
    assert lost_answers(release["reads"], observe.command) == []

    marked = roadmaint.query("MATCH (p:Plan) RETURN p.name AS name, p.outdated AS outdated")
    listed = {plan["name"]: plan["outdated"] for plan in roadmaint.list_plans()}
    assert {row["name"]: row["outdated"] for row in marked} == listed
    assert set(listed.values()) == {True, False}

    again = observe.command(release["replan"])["json"]
    assert again["starts"] == roadmaint.show("spring").starts
    assert again["ue_solved"] <= 1  # the open network; all else is among its costed sets

    for network in roadmaint.list_networks():
        roadmaint.delete(network=network["name"])
    assert [labels for labels, _ in graphs.dump(driver)["nodes"]] == [
        ["Roadmaint", "RoadmaintStore"]
    ]
