"""The public networks and lists of works that the benchmarks run on."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from roadmaint.loaders import City, LoadOptions, load_city

CHICAGO = {"toll_factor": 0.02, "distance_factor": 0.04}  # as in its published solution


def parser(description: str | None) -> argparse.ArgumentParser:
    """The options that all benchmarks share."""
    options = argparse.ArgumentParser(description=description)
    options.add_argument(
        "--shared", type=Path, default=Path("../shared"), help="holds data/tntp and cases"
    )
    return options


def city(shared: Path, network: str, works: str | None = None) -> City:
    options = LoadOptions(**CHICAGO) if network == "Chicago-Sketch" else LoadOptions()
    listed = works and shared / "cases" / f"{works}.csv"
    return load_city(shared / "data" / "tntp" / network, works=listed, options=options)


def command(home: str, *arguments: object) -> dict[str, Any]:
    """Run a command on the local store in `home`, whatever server the environment names."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NEO4J_")}
    line = [sys.executable, "-m", "roadmaint", *map(str, arguments), "--json"]
    done = subprocess.run(line, env=environment | {"ROADMAINT_HOME": home}, capture_output=True)
    if done.returncode:
        sys.exit(f"{subprocess.list2cmdline(line)} failed:\n{done.stderr.decode()}")
    return dict(json.loads(done.stdout))
