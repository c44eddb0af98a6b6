"""`report`, `export` and `serve`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import roadmaint
from roadmaint.cli import flags
from roadmaint.cli.output import print_json, say, shown_progress, warn
from roadmaint.options.planning import Reporting
from roadmaint.progress import SILENT

LOOPBACK = "127.0.0.1"


@flags.flags_of(Reporting)
def report(
    keywords: flags.Keywords,
    plan: flags.PlanName,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="Ends in .html.")],
    as_json: flags.Json = False,
) -> None:
    """Write a plan's page as one file that works offline."""
    with shown_progress() as progress:
        path = roadmaint.write_report(plan, output, progress=progress, **keywords)
    _tell(plan, path, as_json=as_json)


def export(
    plan: flags.PlanName,
    output: Annotated[
        Path,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Ends in .csv, .xlsx, .json, .ics, .geojson, or for a WZDx feed .wzdx.json.",
        ),
    ],
    as_json: flags.Json = False,
) -> None:
    """Write a plan for a spreadsheet, a calendar or a GIS."""
    with shown_progress() as progress:
        path = roadmaint.export(plan, output, progress=progress)
    _tell(plan, path, as_json=as_json)


def serve(
    port: Annotated[
        int | None,
        Option(min=0, max=65535, help="Default: 8765, or any free one if that is taken."),
    ] = None,
    bind: Annotated[
        str, Option(metavar="ADDRESS", help="Change this only inside a container.")
    ] = LOOPBACK,
) -> None:
    """Run a read-only dashboard on this machine."""
    from roadmaint.engine.connection import open_store
    from roadmaint.report.dashboard import create_app
    from roadmaint.report.serving import address_of, listening

    with shown_progress() as progress:
        open_store(progress).close()  # so that a wrong password ends the command, not a request
    if bind not in (LOOPBACK, "localhost", "::1", "[::1]"):
        warn(f"Warning: the dashboard has no login, and anyone who can reach {bind} can read it.")
    with listening(create_app(lambda: open_store(SILENT)), bind=bind, port=port) as server:
        print(f"The dashboard is at {address_of(bind, server.effective_port)}", flush=True)
        warn("Ctrl-C stops it.")
        server.run()


def _tell(plan: str, path: Path, *, as_json: bool) -> None:
    if as_json:
        print_json({"plan": plan, "output": str(path)})
    else:
        say(f"Wrote {path}")
