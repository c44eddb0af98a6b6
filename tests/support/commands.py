"""Running commands in this process, as a user would type them."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import pytest

import roadmaint
from roadmaint.cli.main import main

EXAMPLE = Path(str(files("roadmaint").joinpath("example")))


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as ending:
        main([str(argument) for argument in arguments])
    return Outcome(ending.value.code, out.getvalue(), err.getvalue())


def printed(*arguments):
    """The standard output of a command that must succeed."""
    outcome = run(*arguments)
    assert outcome.status == 0, outcome.err
    return outcome.out


def document(*arguments):
    return json.loads(printed(*arguments, "--json"))


def refusal(*arguments, status=2):
    """The one message of a command that must fail with this status, and print no result."""
    outcome = run(*arguments)
    assert (outcome.status, outcome.out) == (status, ""), outcome
    assert outcome.err.count("Error: ") == 1, outcome.err
    assert "TRACEBACK" not in outcome.err.upper()
    return outcome.err.partition("Error: ")[2]


def write(path, *lines):
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def clear_store():
    for network in roadmaint.list_networks():
        roadmaint.delete(network=network["name"])
