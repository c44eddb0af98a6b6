"""A few of the fault script's kills."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "tools" / "faults"


@pytest.mark.parametrize(
    ("server_every", "victims"),
    [(10, "command 4"), pytest.param(1, "Neo4j 4", marks=pytest.mark.slow)],
    ids=["commands", "server"],
)
def test_kills_lose_nothing_and_show_nothing_partial(server_every, victims):
    command = [sys.executable, SCRIPT, "--kills=4", f"--server-every={server_every}"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    assert f"By victim: {victims}\n" in result.stdout
