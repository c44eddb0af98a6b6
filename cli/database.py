"""`db`: the local Neo4j."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from roadmaint.cli import flags
from roadmaint.cli.output import print_json, say, shown_progress
from roadmaint.errors import InputError

if TYPE_CHECKING:
    from roadmaint.server import LocalServer

app = typer.Typer(help="Control the local Neo4j.", no_args_is_help=True)
File = Annotated[Path, Argument(metavar="FILE")]


@app.command()
def start(
    browser: Annotated[bool, Option("--browser", help="Also serve Neo4j Browser.")] = False,
    as_json: flags.Json = False,
) -> None:
    """Start it, setting it up first if need be."""
    from roadmaint.store.warm_up import warm_up

    with shown_progress() as progress:
        _local().start(browser=browser, progress=progress, prepare=warm_up)
    status(as_json)


@app.command()
def stop(as_json: flags.Json = False) -> None:
    """Stop it. Its data stays."""
    stopped = _local().stop()
    if as_json:
        print_json({"running": False, "stopped": stopped})
    else:
        say("Stopped the local Neo4j." if stopped else "The local Neo4j was not running.")


@app.command()
def status(as_json: flags.Json = False) -> None:
    """Say whether it is running, and how to connect."""
    found = _own_server() if os.environ.get("NEO4J_URI") else asdict(_local().status())
    if as_json:
        print_json(found)
    elif not found["running"]:
        say(
            "The local Neo4j is not running. `roadmaint db start`, or any other command, starts it."
        )
    else:
        secret = found["password_file"]
        say(f"Neo4j {found['version']} is running.", f"URI:      {found['uri']}")
        say(f"Username: {found['username']}")
        say(f"Password: in the file {secret}" if secret else "Password: in NEO4J_PASSWORD")
        if found["home"]:
            say(f"Data:     {found['home']}")
            say(f"Browser:  {found['browser_url'] or 'off; roadmaint db start --browser'}")


@app.command()
def backup(file: File, as_json: flags.Json = False) -> None:
    """Write the whole local store to a new file."""
    with shown_progress() as progress:
        _local().backup(file, progress=progress)
    if as_json:
        print_json({"file": file})
    else:
        say(f"Backed up the local store to {file}.")


@app.command()
def restore(
    file: File,
    replace: Annotated[bool, Option("--replace", help="Discard the present store.")] = False,
    as_json: flags.Json = False,
) -> None:
    """Make a backup the local store."""
    with shown_progress() as progress:
        _local().restore(file, replace=replace, progress=progress)
    if as_json:
        print_json({"file": file})
    else:
        say(f"Restored the local store from {file}.")


def _local() -> "LocalServer":
    from roadmaint.server import LocalServer

    if os.environ.get("NEO4J_URI"):
        raise InputError(
            "NEO4J_URI names a server of your own, and this command is for the local one. "
            "Unset NEO4J_URI to use that."
        )
    return LocalServer()


def _own_server() -> dict[str, Any]:
    from roadmaint.engine.connection import locate
    from roadmaint.store import Store

    address = locate()
    with Store(address) as store:
        found = {"running": True, "uri": address.uri, "username": address.username}
        absent = dict.fromkeys(("password_file", "browser_url", "home"))
        return found | absent | {"version": store.server_version()}
