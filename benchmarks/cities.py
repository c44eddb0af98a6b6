"""What the benchmarks share: the public cities, and running a command on them."""

import argparse
import json
import os
import subprocess
import sys
import threading
import time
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


def command(home: str, *arguments: object, kill_after: float | None = None) -> dict[str, Any]:
    """Run a command on the local store in `home`."""
    return measured(home, *arguments, kill_after=kill_after)[0]


def measured(
    home: str, *arguments: object, kill_after: float | None = None, code: Path | None = None
) -> tuple[dict[str, Any], float]:
    """Its JSON, and its own sampled peak megabytes. `code` is a release to run it with."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NEO4J_")}
    line = [sys.executable, "-P", "-m", "roadmaint", *map(str, arguments), "--json"]
    environment["ROADMAINT_HOME"] = home
    if code:
        environment["PYTHONPATH"] = str(code)
    sizes, pipe = [0], subprocess.PIPE
    with subprocess.Popen(line, env=environment, stdout=pipe, stderr=pipe) as child:
        threading.Thread(target=_sample, args=(child, sizes), daemon=True).start()
        try:
            out, err = child.communicate(timeout=kill_after)
        finally:
            child.kill()
    if child.returncode:
        sys.exit(f"{subprocess.list2cmdline(line)} failed:\n{err.decode()}")
    return dict(json.loads(out)), max(sizes) / 1e6


def _sample(child: subprocess.Popen[bytes], sizes: list[int]) -> None:
    """The system's own count of a child's peak would include this process's size at the fork."""
    with suppress(psutil.Error):
        process = psutil.Process(child.pid)
        while child.returncode is None:
            sizes.append(process.memory_info().rss)
            time.sleep(0.02)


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
