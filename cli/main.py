"""The `roadmaint` command: its sub-commands, and how failures end it."""

import io
import os
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from roadmaint.cli import assign, best_set, catalogue, database, load, plan, publish, query
from roadmaint.cli.flags import ByTopic
from roadmaint.cli.output import warn
from roadmaint.errors import RoadmaintError

app = typer.Typer(
    help="Schedule road works for the least traffic delay, and keep the plan in Neo4j.",
    epilog="Exit status: 0 done, 2 bad input or usage, 3 no schedule exists, 1 anything else.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command(cls=ByTopic)(plan.demo)
app.command(cls=ByTopic)(load.load)
app.command(cls=ByTopic)(load.place)
app.command(cls=ByTopic)(plan.plan)
app.command(cls=ByTopic)(plan.evaluate)
app.command(cls=ByTopic)(plan.why)
app.command(cls=ByTopic)(assign.assign)
app.command(cls=ByTopic)(best_set.best_set)
app.command("list", cls=ByTopic)(catalogue.list_all)
app.command(cls=ByTopic)(catalogue.show)
app.command(cls=ByTopic)(catalogue.compare)
app.command(cls=ByTopic)(catalogue.delete)
app.command(cls=ByTopic)(publish.report)
app.command(cls=ByTopic)(publish.export)
app.command(cls=ByTopic)(publish.serve)
app.command(cls=ByTopic)(query.query)
app.add_typer(database.app, name="db")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"roadmaint {version('roadmaint')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console's code page may lack a street's name
    try:
        app(arguments, prog_name="roadmaint")
    except RoadmaintError as error:
        _fail(str(error), error.exit_status)
    except MemoryError:
        _fail("Out of memory. Try fewer --workers.", 1)
    except Exception as error:
        if os.environ.get("ROADMAINT_TRACEBACK"):
            raise
        _fail(f"{type(error).__name__}: {error}. Set ROADMAINT_TRACEBACK=1 to see where.", 1)


def _fail(message: str, status: int) -> None:
    warn(f"Error: {message}")
    sys.exit(status)
