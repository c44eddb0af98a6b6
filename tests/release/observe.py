"""What a program can see of roadmaint. It uses public names alone, so any release can run it."""

import csv
import dataclasses
import inspect
import io
import json
import re
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from importlib.metadata import entry_points
from pathlib import Path

import openpyxl
import typer

import roadmaint

_COMMAND_OF = {"load": "load", "plan": "plan", "sweep": "plan", "evaluate": "evaluate"}
_NOT_KEYWORDS = {"as_json", "sweep"}


def _entry_point():
    (script,) = entry_points(group="console_scripts", name="roadmaint")
    return script


def command(line):
    """The exit status, the JSON, and any file written."""
    out = io.StringIO()
    try:
        with redirect_stdout(out), redirect_stderr(io.StringIO()):
            _entry_point().load()([*line, "--json"])
    except SystemExit as ending:
        status = ending.code
    found = {"status": status, "json": json.loads(out.getvalue() or "null")}
    if "-o" in line and not status:
        path = Path(line[line.index("-o") + 1])
        found["file"] = _exported(path)
        if path.suffix == ".ics":
            found["uids"] = re.findall(r"^UID:(.*)", path.read_text("utf-8"), re.MULTILINE)
    return found


def _exported(path):
    if path.suffix == ".xlsx":
        sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}
        found = {"Plan": dict(sheets.pop("Plan")[1:])}
        for title, (header, *rows) in sheets.items():
            found[title] = [dict(zip(header, row, strict=True)) for row in rows]
        return json.loads(json.dumps(found, default=str))
    text = path.read_text(encoding="utf-8-sig")
    if path.suffix == ".csv":
        return list(csv.DictReader(io.StringIO(text)))
    if path.suffix == ".ics":
        return re.findall(r"^(?:SUMMARY|DTSTART|DTEND).*", text, re.MULTILINE)
    return json.loads(text)


@contextmanager
def dashboard():
    """Yields a function that gives a route's status, and its JSON if it has any."""
    line = [sys.executable, "-m", "roadmaint", "serve", "--port", "0"]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline().decode())[0]

        def get(route):
            try:
                response = opener.open(address + route, timeout=60)
            except urllib.error.HTTPError as error:
                response = error
            with response:
                body = response.read()
            is_json = response.headers.get_content_type() == "application/json"
            return {"status": response.status, "json": json.loads(body) if is_json else None}

        try:
            yield get
        finally:
            server.kill()


def _commands(group=None, path=""):
    group = group or typer.main.get_command(sys.modules[_entry_point().load().__module__].app)
    yield path.strip(), group
    for name, child in getattr(group, "commands", {}).items():
        yield from _commands(child, f"{path} {name}")


def flags():
    """By command: its arguments in order, and each spelling of each flag."""
    found = {}
    for name, one in _commands():
        options = [each for each in one.params if each.param_type_name == "option"]
        found[name] = {
            "arguments": {
                str(place): {"required": each.required}
                for place, each in enumerate(each for each in one.params if each not in options)
            },
            "flags": {
                spelling: {"required": each.required, "takes_value": not each.is_flag}
                for each in options
                for spelling in each.opts
            },
        }
    return found


def python_names():
    """By public name: a function's parameters, or a class's fields, members and bases."""
    found = {}
    for name in roadmaint.__all__:
        thing = getattr(roadmaint, name)
        found[name] = _class(thing) if inspect.isclass(thing) else _function(name, thing)
    return found


def _function(name, function):
    parameters = inspect.signature(function).parameters.values()
    keywords = {
        each.name: {"required": each.default is each.empty}
        for each in parameters
        if each.kind is not each.VAR_KEYWORD
    }
    if len(keywords) < len(parameters):  # the rest are the command's flags
        rest = {each.name for each in dict(_commands())[_COMMAND_OF[name]].params}
        rest -= _NOT_KEYWORDS | ({"time_limit"} if name == "evaluate" else set())
        keywords = {key: {"required": False} for key in sorted(rest)} | keywords
    by_place = [each.name for each in parameters if each.kind is each.POSITIONAL_OR_KEYWORD]
    return {"positions": {str(at): key for at, key in enumerate(by_place)}, "keywords": keywords}


def _class(cls):
    fields = ()
    if dataclasses.is_dataclass(cls):
        fields = dataclasses.fields(cls)
    absent = dataclasses.MISSING
    return {
        "positions": {str(at): field.name for at, field in enumerate(fields)},
        "keywords": {
            field.name: {"required": field.default is absent and field.default_factory is absent}
            for field in fields
        },
        "members": {name: True for name in vars(cls) if not name.startswith("_")},
        "bases": {base.__name__: True for base in cls.__mro__},
        "exit_status": getattr(cls, "exit_status", None),
    }
