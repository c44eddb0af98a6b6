"""The README and the page on commands, against the commands themselves."""

import re
import runpy
import shutil
from pathlib import Path

import typer

from roadmaint.cli.main import app
from support.commands import EXAMPLE, document, printed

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


def test_the_readmes_example_runs_as_typed(no_networks, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLE, tmp_path / "city")
    (tmp_path / "works.csv").write_text(re.search(r"```csv\n(.*?)```", README, re.DOTALL)[1])
    monkeypatch.chdir(tmp_path)
    for command in re.findall(r"^roadmaint ((?:load|plan|query) .*)", README, re.MULTILINE):
        printed(*command.split())
    assert document("show", "spring")["status"] == "optimal"


def test_the_listed_headings_are_those_that_are_read():
    page = runpy.run_path(str(ROOT / "tools" / "list_headings.py"))["page"]()
    assert (ROOT / "docs" / "headings.md").read_text(encoding="utf-8") == page
