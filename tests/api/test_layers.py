"""What imports what, seen from a fresh interpreter."""

import subprocess
import sys

HELP = """
from roadmaint.cli.main import main
for arguments in (["--help"], ["plan", "--help"]):
    try:
        main(arguments)
    except SystemExit as ending:
        assert ending.code == 0
"""
SOLVERS = """
import importlib, pkgutil
for name in ("model", "equilibrium", "costing", "scheduling"):
    package = importlib.import_module(f"roadmaint.{name}")
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        importlib.import_module(module.name)
"""


def modules_after(code):
    script = f"{code}\nimport sys\nprint(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stderr.split())


def test_help_waits_for_no_heavy_library():
    modules = modules_after(HELP)
    assert "typer" in modules
    assert not modules & {"numba", "neo4j", "numpy", "igraph", "scipy"}


def test_solvers_know_nothing_of_the_store_the_files_or_the_commands():
    modules = modules_after(SOLVERS)
    assert "roadmaint.scheduling.planner" in modules
    outer = {f"roadmaint.{name}" for name in ("store", "server", "loaders", "api", "cli")}
    assert not modules & {*outer, "neo4j", "typer"}


def test_loaders_know_nothing_of_the_store():
    assert not modules_after("import roadmaint.loaders") & {"neo4j", "roadmaint.store"}
