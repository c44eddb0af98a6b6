"""What the benchmarks share: the public cities, and running a command on them."""

import argparse
import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from roadmaint.loaders import City, LoadOptions, load_city

FACTORS = {  # as in their published solutions
    "Chicago-Sketch": {"toll_factor": 0.02, "distance_factor": 0.04},
    "Philadelphia.zip": {"toll_factor": 0.055},
}


def flags(network: str) -> list[str]:
    return [f"--{k.replace('_', '-')}={value}" for k, value in FACTORS.get(network, {}).items()]


CHICAGO_FLAGS = flags("Chicago-Sketch")


def parser(description: str | None) -> argparse.ArgumentParser:
    """The options that all benchmarks share."""
    options = argparse.ArgumentParser(description=description)
    options.add_argument(
        "--shared", type=Path, default=Path("../shared"), help="holds data/tntp and cases"
    )
    return options


def city(shared: Path, network: str, works: str | None = None) -> City:
    options = LoadOptions(**FACTORS.get(network, {}))
    listed = works and shared / "cases" / f"{works}.csv"
    return load_city(shared / "data" / "tntp" / network, works=listed, options=options)


def command(
    home: str, *arguments: object, kill_after: float | None = None, code: Path | None = None
) -> dict[str, Any]:
    """Run a command on the local store in `home`. `code` is a release to run it with."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NEO4J_")}
    line = [sys.executable, "-P", "-m", "roadmaint", *map(str, arguments), "--json"]
    environment["ROADMAINT_HOME"] = home
    if code:
        environment["PYTHONPATH"] = str(code)
    done = subprocess.run(line, env=environment, capture_output=True, timeout=kill_after)
    if done.returncode:
        sys.exit(f"{subprocess.list2cmdline(line)} failed:\n{done.stderr.decode()}")
    return dict(json.loads(done.stdout))


def watched(function: Callable[..., Any], *arguments: object) -> tuple[Any, float]:
    """The function's result, and the sampled peak megabytes of this process or any child."""
    this, sizes, over = psutil.Process(), [0], threading.Event()

    def watch() -> None:
        while True:
            with suppress(psutil.Error):
                sizes.append(max(one.memory_info().rss for one in (this, *this.children())))
            if over.wait(0.05):
                return

    threading.Thread(target=watch, daemon=True).start()
    result = function(*arguments)
    over.set()
    return result, max(*sizes, this.memory_info().rss) / 1e6
