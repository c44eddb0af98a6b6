"""The two promises, against a recording of each release: its store opens, and its programs run."""

import json
import math
import re
import shlex
from pathlib import Path
from typing import NamedTuple

import neo4j
import pytest
from release import corrections, graphs, observe
from release.corrections import Correction
from release.record import write_files

import roadmaint

RECORDINGS = sorted(Path(__file__).parent.glob("*.json"))
# These differ from run to run, or are sentences for people. Only their presence is promised.
_FREE = {"created", "seconds", "pull_seconds", "solve_seconds", "ue_solved", "so_solved"}
_FREE |= {"assumptions", "warnings", "reason", "error", "summary", "covers", "understood"}
_FREE |= {"update_date", "description", "note", "doubt", "assumption", "placed_as"}
_FREE |= {"estimated_bound", "estimated_gap", "stopped"}  # a better search may change them
# Lists of sentences, of which the number is promised.
_COUNTED = {"violations", "rules"}


class Loss(NamedTuple):
    path: str
    what: str
    is_figure: bool = False  # a value differs, and no name is gone


def lost(old, new, path="", *, free=_FREE):
    """What the release gave that is now missing or different. More keys are no loss."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield Loss(f"{path}.{key}", "is gone")
            elif key == "required" and value:
                continue  # what had to be given may become optional
            elif key in _COUNTED and isinstance(value, list) and isinstance(new[key], list):
                yield from lost(len(value), len(new[key]), f"{path}.{key}")
            elif key not in free:
                yield from lost(value, new[key], f"{path}.{key}", free=free)
        needed = [k for k, v in new.items() if isinstance(v, dict) and v.get("required")]
        yield from (
            Loss(f"{path}.{key}", "is new, and required") for key in needed if key not in old
        )
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for at, pair in enumerate(zip(old, new, strict=True)):
            yield from lost(*pair, f"{path}[{at}]", free=free)
    elif not _same(old, new):
        yield Loss(path, f"was {old!r}, and is {new!r}", is_figure=True)


def _same(old, new):
    if {type(old), type(new)} in ({float}, {float, int}):
        return math.isclose(old, new, rel_tol=1e-5, abs_tol=1e-2)
    return type(old) is type(new) and old == new


def lost_answers(recorded, ask):
    """Each loss, with the route or command line that shows it."""
    return [
        (asked if isinstance(asked, str) else shlex.join(asked), loss)
        for asked, answer in recorded
        for loss in lost(_untied(answer), _untied(ask(asked)))
    ]


def unexplained(losses, listed):
    """The losses that no correction explains, and the corrections that explain none."""
    prefixes = [(shlex.split(each.asked), path) for each in listed for path in each.paths]
    problems, used = [], []
    for asked, loss in losses:
        fitting = [
            (line, prefix)
            for line, prefix in prefixes
            if loss.is_figure and line == shlex.split(asked) and _is_under(loss.path, prefix)
        ]
        used += fitting
        if not fitting:
            problems.append(f"{asked}: {loss.path} {loss.what}")
    return problems + [
        f"{shlex.join(line)}: {prefix} is listed as corrected, but is as it was"
        for line, prefix in prefixes
        if (line, prefix) not in used
    ]


def _is_under(path, prefix):
    pattern = re.escape(prefix).replace(re.escape("[*]"), r"\[\d+\]")
    return bool(re.match(rf"{pattern}($|[.\[])", path))


def _untied(value):
    """Links whose flows change alike come in an order that only rounding decides."""
    if isinstance(value, dict) and "flow_changes" in value:
        pairs = zip(value["links"], value["flow_changes"], strict=True)
        ordered = sorted(pairs, key=lambda pair: (-round(abs(pair[1])), pair[0]))
        return value | {"links": [a for a, _ in ordered], "flow_changes": [b for _, b in ordered]}
    if isinstance(value, dict) and value.get("traced_period") and abs(value["delay"]) < 1e-2:
        return value | {"traced_period": "any"}  # with no delay, rounding decides the worst hours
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
    return json.loads(request.param.read_text(encoding="utf-8")) | {"commit": request.param.stem}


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


def test_sentences_are_counted_and_not_read():
    old = {"violations": ["One."], "starts": [{"rules": ["Two."]}]}
    assert not list(lost(old, {"violations": ["1."], "starts": [{"rules": ["2."]}]}))
    fewer = lost(old, {"violations": [], "starts": [{"rules": []}]})
    assert [loss.path for loss in fewer] == [".violations", ".starts[0].rules"]


def test_a_correction_excuses_its_own_figures_and_must_occur():
    old = {"delay": 1.0, "delay_hours": 1.0, "stages": [{"delay": 1.0}, {"delay": 0.0}]}
    listed = [Correction("show a", (".delay", ".stages[*].delay"), "Hours were not counted.")]
    corrected = old | {"delay": 2.0, "stages": [{"delay": 1.0}, {"delay": 1.0}]}

    def problems(new, plan="a"):
        return unexplained(lost_answers([(["show", plan], old)], lambda _: new), listed)

    assert problems(corrected) == []
    assert problems(corrected | {"delay": 1.0}) == [
        "show a: .delay is listed as corrected, but is as it was"
    ]
    assert problems(corrected | {"delay_hours": 2.0}) == [
        "show a: .delay_hours was 1.0, and is 2.0"
    ]
    assert problems(corrected | {"stages": [{}, {"delay": 1.0}]}) == [
        "show a: .stages[0].delay is gone"
    ]
    assert len(problems(corrected, "b")) == 4


def test_corrections_name_a_release_and_give_a_reason():
    for table in (corrections.RUN_AGAIN, corrections.ON_ITS_STORE):
        assert set(table) <= {path.stem for path in RECORDINGS}
        for each in (each for listed in table.values() for each in listed):
            assert isinstance(each.paths, tuple)
            assert each.paths
            assert each.reason


def test_dates_and_times_survive_a_dump(no_networks, neo4j_env):
    fields = {
        "day": {"date": "2027-05-03"},
        "clock": {"time": "08:30:00.000000000"},
        "moment": {"datetime": "2027-05-03T08:30:00.000000000+01:00"},
        "spells": [{"localdatetime": "2027-05-03T08:30:00.000000000"}],
    }
    store = {"nodes": [[["Work"], fields]], "relationships": []}
    login = neo4j_env.username, neo4j_env.password
    with neo4j.GraphDatabase.driver(neo4j_env.uri, auth=login) as driver:
        before = graphs.dump(driver)
        try:
            graphs.restore(driver, store)
            assert graphs.dump(driver) == store
        finally:
            graphs.restore(driver, before)


def test_every_command_and_flag_remains(release):
    assert list(lost(release["flags"], observe.flags(), free=())) == []


def test_every_python_name_and_keyword_remains(release):
    assert list(lost(release["python"], observe.python_names(), free=())) == []


def test_the_same_commands_give_the_same_answers_and_graph(release, driver):
    losses = lost_answers(release["writes"], observe.command)
    names = graphs.public_names(graphs.dump(driver))
    losses += lost_answers(release["reads"], observe.command)
    problems = unexplained(losses, corrections.RUN_AGAIN.get(release["commit"], ()))
    assert not problems, "\n".join(problems)
    assert list(lost(graphs.public_names(release), names, free=())) == []
    assert set(release["database"]) <= set(observe.command(["db", "status"])["json"])
    shipped = {row["name"]: row["parameters"] for row in observe.command(["query"])["json"]["rows"]}
    for name, row in release["queries"].items():
        assert set(row["parameters"]) <= set(shipped[name])


def test_its_store_opens_whole_and_can_be_worked_on(release, driver):
    graphs.restore(driver, release)
    with observe.dashboard() as get:
        losses = lost_answers(release["routes"], get)
    losses += lost_answers(release["reads"], observe.command)
    problems = unexplained(losses, corrections.ON_ITS_STORE.get(release["commit"], ()))
    assert not problems, "\n".join(problems)

    marked = roadmaint.query("MATCH (p:Plan) RETURN p.name AS name, p.outdated AS outdated")
    listed = {plan["name"]: plan["outdated"] for plan in roadmaint.list_plans()}
    assert {row["name"]: row["outdated"] for row in marked} == listed
    assert set(listed.values()) == {True, False}

    again = observe.command(release["replan"])["json"]
    assert again["starts"] == roadmaint.show("spring").starts
    # The open network, for each demand; all else is among its costed sets.
    assert again["ue_solved"] <= release.get("replanned", {"ue_solved": 1})["ue_solved"]

    for network in roadmaint.list_networks():
        roadmaint.delete(network=network["name"])
    assert [labels for labels, _ in graphs.dump(driver)["nodes"]] == [
        ["Roadmaint", "RoadmaintStore"]
    ]
