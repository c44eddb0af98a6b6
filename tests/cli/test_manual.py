"""The README and the page on commands, against the commands themselves."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
import typer

from roadmaint.cli.main import app
from support.commands import EXAMPLE, document, printed, run, write

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text(encoding="utf-8")
PAGE = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")


def names_in(command):
    for name, child in getattr(command, "commands", {}).items():
        yield name
        yield from names_in(child)
    for parameter in command.params:
        yield from (flag for flag in parameter.opts if flag.startswith("-"))


def keys_in(value):
    if isinstance(value, list):
        return set().union(*map(keys_in, value))
    if isinstance(value, dict):
        return set(value) | keys_in([inner for key, inner in value.items() if key != "starts"])
    return set()


def test_every_command_and_flag_is_documented():
    assert set(names_in(typer.main.get_command(app))) - set(re.findall(r"[\w-]+", PAGE)) == set()


def test_every_json_key_is_documented(no_networks):
    documents = [
        document("load", EXAMPLE),
        document("assign"),
        document("plan", "-V", 2, "--name", "two", "--sweep"),
        document("plan", "-V", 1, "--name", "one"),
        document("compare", "one", "two"),
        document("list"),
        document("db", "status"),
    ]
    assert keys_in(documents) - set(re.findall(r"`(\w+)`", PAGE)) == set()


def follow(page):
    """Do as a page says, in this folder. Returns what each command printed."""
    register, said = Path("fernwick/works.csv"), {}
    steps = (
        r"roadmaint (demo --town)$|^roadmaint (.*)|^\| (\w+-\d+) \| (\w+) \| (.*) \||^(\w+-\d+,.*)"
    )
    page = re.sub(r"(?m)^roadmaint .*\n(?!```|roadmaint )", "", page)  # prose
    for demo, command, work, column, value, row in re.findall(steps, page, re.MULTILINE):
        if demo or command:
            said[demo or command] = printed(*shlex.split(demo or command))
            continue
        rows = [line.split(",") for line in [*register.read_text().splitlines(), row] if line]
        for cells in (cells for cells in rows if cells[0] == work):
            cells[rows[0].index(column)] = value
        write(register, *map(",".join, rows))
    return said


def test_the_readme_runs_as_typed_and_prints_what_it_shows(no_networks, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLE, tmp_path / "city", ignore=shutil.ignore_patterns("town"))
    (tmp_path / "works.csv").write_text(re.search(r"```csv\n(.*?)```", README, re.DOTALL)[1])
    monkeypatch.chdir(tmp_path)
    said = follow(README)
    assert said["demo --town"].startswith(re.search(r"```text\n(.*?)…", README, re.DOTALL)[1])
    assert re.search(r"F-104.*42 days +lengthened", said["compare fernwick-summer revised"])
    assert document("show", "spring")["status"] == "optimal"
    assert "To accept a move" in run("plan", "--from", "revised").err
    printed("demo", "--town")
    assert "2027-05-10,6 weeks" in Path("fernwick/works.csv").read_text()


def test_overruns_past_the_end_or_into_an_embargo_are_told(no_networks, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    steps = (
        "roadmaint demo --town\n```",
        "| F-111 | duration | 5 weeks |",
        "| F-110 | duration | 3 weeks |",
        "roadmaint load --works fernwick/works.csv",
        "roadmaint plan --from fernwick-summer --as-of 2027-08-20",
        "```",
    )
    text = list(follow("\n".join(steps)).values())[-1]
    assert "ends before Town Bridge joints does" in text
    assert "--stages 19" in text
    assert "Hospital Road signals is at work during the embargo from 12 Jul 2027" in text


def test_the_walkthrough_runs_as_typed(no_networks, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "walkthrough.md").read_text(encoding="utf-8")
    said = follow(page)
    saved = re.search(r"bookings: (\S+ vehicle-hours)", printed("show", "may"))[1]
    assert f"may saves {saved}" in said["compare booked may"]
    assert saved in page
    assert "against agreed." in said["compare agreed june"]
    may, agreed, june, burst = (
        document("show", name) for name in ("may", "agreed", "june", "burst")
    )
    assert (agreed["moves"], agreed["starts"]) == ([], may["starts"])
    assert agreed["total_money"] == pytest.approx(may["total_money"])
    begun = {work: start for work, start in agreed["starts"].items() if start <= 7}
    assert begun.items() <= june["starts"].items()
    assert "Burst main is new: 22 Jun to 1 Jul 2027." in Path("burst.html").read_text("utf-8")
    assert (burst["status"], burst["starts"]["WATER-1"]) == ("optimal", 8)


def test_the_listed_headings_are_those_that_are_read():
    page = runpy.run_path(str(ROOT / "tools" / "list_headings.py"))["page"]()
    assert (ROOT / "docs" / "headings.md").read_text(encoding="utf-8") == page
