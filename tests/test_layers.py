"""What imports what."""

import ast
import graphlib
import inspect
import subprocess
import sys
from pathlib import Path

import roadmaint

ROOT = Path(__file__).parents[1]

HELP = """
from roadmaint.cli.main import main
for arguments in (["--help"], ["plan", "--help"]):
    try:
        main(arguments)
    except SystemExit as ending:
        assert ending.code == 0
"""
BASE = {"errors", "wording", "progress", "deadline", "clock"}
SOLVING = {"model", "timing", "jit", "mip", "options", "equilibrium", "costing"}
# Each part may import those listed for it, and BASE.
PACKAGES = {
    "model": set(),
    "timing": {"model"},
    "address": set(),
    "jit": set(),
    "mip": {"model"},
    "options": {"model"},
    "cypher": set(),
    "equilibrium": {"model", "jit"},
    "costing": {"model", "timing", "options", "equilibrium"},
    "scheduling": SOLVING - {"equilibrium"},
    "cheapest_set": SOLVING,
    "loaders": {"model", "timing", "options"},
    "server": {"address"},
    "store": {"model", "address"},
    "exports": {"model", "timing", "store"},
    "report": {"model", "store"},
}
PACKAGES["engine"] = set(PACKAGES) - {"exports", "report"}
PACKAGES["api"] = set(PACKAGES)
PACKAGES["cli"] = {"api", "engine", "model", "options", "report", "server", "store"}
ROOMS = {
    "loaders": {
        "tables": set(),
        "formats": {"tables"},
        "network": {"tables", "formats"},
        "places": {"tables"},
        "programme": {"tables", "formats", "network", "places"},
    },
    "scheduling": {
        "rules": set(),
        "feasibility": {"rules"},
        "proof": set(),
        "search": set(),
    },
}


def imports():
    """By module: the modules of ours that it imports, even lazily or only for types."""
    folders = {ROOT / "roadmaint": (), ROOT / "loaders": ("loaders",), ROOT / "cli": ("cli",)}
    paths = {
        (*prefix, *path.relative_to(folder).with_suffix("").parts): path
        for folder, prefix in folders.items()
        for path in folder.rglob("*.py")
    }
    paths = {name[:-1] if name[-1] == "__init__" else name: path for name, path in paths.items()}
    found = {}
    for module, path in paths.items():
        names = []
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                names += [f"{node.module}.{alias.name}".split(".") for alias in node.names]
            elif isinstance(node, ast.Import):
                names += [alias.name.split(".") for alias in node.names]
        ours = [tuple(name[1:]) for name in names if name[0] == "roadmaint"]
        found[module] = {name if name in paths else name[:-1] for name in ours}
    return found


def modules_after(code):
    script = f"{code}\nimport sys\nprint(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stderr.split())


def test_help_waits_for_no_heavy_library():
    modules = modules_after(HELP)
    assert "typer" in modules
    assert not modules & {"numba", "neo4j", "numpy", "igraph", "scipy"}


def test_imports_run_one_way():
    graph = imports()
    assert ("store", "database") in graph["store", "store"]
    graphlib.TopologicalSorter(graph).prepare()
    for module, others in graph.items():
        if not module or module[0] == "__main__":
            continue
        may = BASE if module[0] in BASE else {module[0], *BASE, *PACKAGES[module[0]]}
        public = {()} if module[0] == "cli" else set()
        assert {other[:1] for other in others} <= {(name,) for name in may} | public, module
        rooms = ROOMS.get(module[0], {})
        if (room := module[1:2] and module[1]) in rooms:
            entered = {other[1] for other in others if other[0] == module[0]} & set(rooms)
            assert entered <= {room, *rooms[room]}, module


def test_the_checker_shares_nothing_with_the_solvers():
    own = ("scheduling", "checker")
    used = {other for name, others in imports().items() if name[:2] == own for other in others}
    assert {other[0] for other in used if other[:2] != own} == {"model", "wording"}


def test_public_functions_spell_out_their_keywords():
    functions = filter(inspect.isfunction, (getattr(roadmaint, name) for name in roadmaint.__all__))
    parameters = [p for one in functions for p in inspect.signature(one).parameters.values()]
    assert len(parameters) > 100
    assert not [p for p in parameters if p.kind is p.VAR_KEYWORD or p.annotation is p.empty]
