"""What the files in docker/ promise, as far as it can be checked without an engine."""

import os
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml
from typer.main import get_command

from roadmaint.cli.main import app
from roadmaint.server.jars import neo4j_version

ROOT = Path(__file__).parents[1]
COMPOSE_TEXT = (ROOT / "docker" / "compose.yaml").read_text(encoding="utf-8")
COMPOSE = yaml.safe_load(COMPOSE_TEXT)
NEO4J, ROADMAINT = COMPOSE["services"]["neo4j"], COMPOSE["services"]["roadmaint"]

needs_bash = pytest.mark.skipif(
    os.name != "posix" or not shutil.which("bash"), reason="the start-up script needs bash"
)


def start_neo4j(password, folder):
    """Run the service's script, with an admin tool that prints its arguments and its @file."""
    tool = folder / "neo4j-admin"
    tool.write_text('#!/bin/sh\necho "$@"\ncat "${3#@}"\n')
    tool.chmod(0o700)
    script = NEO4J["command"][0].replace("$$", "$").replace("/startup/docker-entrypoint.sh", "true")
    variables = {"PATH": f"{folder}:{os.environ['PATH']}", "TMPDIR": str(folder)}
    return subprocess.run(
        [*NEO4J["entrypoint"][-2:], script],
        env=variables | {"ROADMAINT_PASSWORD": password},
        capture_output=True,
        text=True,
    )


def test_neo4j_is_the_official_image_of_the_local_servers_series():
    series = neo4j_version().rpartition(".")[0]
    assert NEO4J["image"] == f"neo4j:{series}-community"


def test_ports_are_on_loopback():
    ports = [port for service in COMPOSE["services"].values() for port in service.get("ports", [])]
    assert {port.split(":")[0] for port in ports} == {"127.0.0.1"}


def test_the_store_is_on_a_named_volume():
    sources = {target: source for source, target in (v.split(":") for v in NEO4J["volumes"])}
    assert sources["/data"] in COMPOSE["volumes"]


def test_the_dashboard_waits_for_a_login_to_work():
    assert ROADMAINT["depends_on"]["neo4j"]["condition"] == "service_healthy"
    # In cypher-shell's environment, not among its arguments.
    check = NEO4J["healthcheck"]["test"][1]
    assert re.fullmatch(r'.*NEO4J_PASSWORD="\$\$ROADMAINT_PASSWORD" cypher-shell [^$]*', check)


def test_there_is_no_default_password():
    assert NEO4J["environment"]["ROADMAINT_PASSWORD"].startswith("${ROADMAINT_PASSWORD:?")
    assert ROADMAINT["environment"]["NEO4J_PASSWORD"].startswith("${ROADMAINT_PASSWORD:?")
    assert "NEO4J_AUTH" not in NEO4J["environment"]


@needs_bash
def test_the_password_goes_by_a_file_that_is_then_removed(tmp_path):
    result = start_neo4j("Long_enough-1", tmp_path)
    arguments, contents = result.stdout.splitlines()
    assert (result.returncode, contents) == (0, "Long_enough-1")
    assert "Long_enough-1" not in arguments
    assert [path.name for path in tmp_path.iterdir()] == ["neo4j-admin"]


@needs_bash
@pytest.mark.parametrize("password", ["short", "two long words", "-leading-dash", "#a-comment"])
def test_a_password_that_the_admin_tool_would_misread_is_refused(password, tmp_path):
    result = start_neo4j(password, tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert "ROADMAINT_PASSWORD must be" in result.stderr


def test_the_dashboard_listens_where_its_port_is_published():
    name, *arguments = ROADMAINT["command"]
    options = get_command(app).commands[name].make_context(name, arguments).params
    assert (name, options["bind"]) == ("serve", "0.0.0.0")
    assert ROADMAINT["ports"][0].endswith(f":{options['port']}")


def test_the_image_does_not_run_as_root():
    dockerfile = (ROOT / "docker" / "Dockerfile").read_text(encoding="utf-8")
    users = re.findall(r"^USER (\d+)", dockerfile.rpartition("\nFROM ")[2], re.MULTILINE)
    assert int(users[-1]) > 0


def test_a_build_is_sent_the_package_and_nothing_else():
    lines = (ROOT / ".dockerignore").read_text(encoding="utf-8").splitlines()
    rules = [line for line in lines if not line.startswith("#")]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    folders = project["tool"]["setuptools"]["package-dir"].values()
    assert rules[0] == "*"
    assert {rule[1:] for rule in rules if rule.startswith("!")} == {
        "pyproject.toml",
        project["project"]["readme"],
        *folders,
    }
