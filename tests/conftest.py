"""A throwaway Neo4j for the tests, and a guard that keeps them from any other."""

import os
import secrets

import pytest
from hypothesis import HealthCheck, settings

import roadmaint
from roadmaint.server import Address, LocalServer
from support.commands import EXAMPLE, clear_store

settings.register_profile(
    "roadmaint",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("roadmaint")


def pytest_addoption(parser):
    parser.addoption(
        "--testcontainers",
        action="store_true",
        help="take the tests' Neo4j from testcontainers, which needs Docker",
    )


@pytest.fixture(scope="session", autouse=True)
def _isolated_environment(tmp_path_factory):
    """Hide the user's own server and local store from every test."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("NEO4J_")]:
            patch.delenv(name)
        patch.setenv("ROADMAINT_HOME", str(home))
        yield
        LocalServer(home).stop()


@pytest.fixture(scope="session")
def neo4j_address(request, tmp_path_factory, _isolated_environment):
    """The address of one server, shared by all tests that ask for it."""
    server = LocalServer(tmp_path_factory.mktemp("neo4j"))
    if request.config.getoption("--testcontainers"):
        from testcontainers.community.neo4j import Neo4jContainer

        image, password = f"neo4j:{server.status().version}", secrets.token_hex(16)
        with Neo4jContainer(image, username="neo4j", password=password) as container:
            yield Address(container.get_connection_url(), "neo4j", password, "neo4j")
        return
    try:
        yield server.start()
    finally:
        server.stop()


@pytest.fixture
def neo4j_env(neo4j_address, monkeypatch):
    """Name the shared server in the NEO4J_ variables, and return its address."""
    monkeypatch.setenv("NEO4J_URI", neo4j_address.uri)
    monkeypatch.setenv("NEO4J_USERNAME", neo4j_address.username)
    monkeypatch.setenv("NEO4J_PASSWORD", neo4j_address.password)
    monkeypatch.setenv("NEO4J_DATABASE", neo4j_address.database)
    return neo4j_address


@pytest.fixture
def no_networks(neo4j_env):
    """The shared server, named in the environment and empty."""
    clear_store()


@pytest.fixture
def example_network(no_networks):
    """The bundled example as the store's only network, named `nd`."""
    roadmaint.load(EXAMPLE, name="nd")
