"""Time the store on a throwaway local Neo4j: `python benchmarks/store.py [--data DIR] [--large]`.

Each figure stands beside a peer from the same run. The peer of a load or a pull is the plain way
to do it with the driver, a row for each pair; it runs second, so on the warmer server. The peer of
a short command is an interpreter that does nothing.
"""

import argparse
import itertools
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import neo4j
import numpy as np
import psutil

from roadmaint.loaders import load_city
from roadmaint.model.network import Demand, Network
from roadmaint.model.reachability import RoadGraph
from roadmaint.server import Address, LocalServer
from roadmaint.store import Store
from roadmaint.store.warm_up import warm_up

PLAIN_BATCH = 20_000
# With this many works, and this many of their pairs allowed, the stage graph has 45,276 steps.
WORKS, PAIRS = 14, 70


@dataclass(frozen=True)
class Usage:
    """What one run took. Memory is the peak resident size, sampled."""

    seconds: float
    server_seconds: float
    client_bytes: int = 0
    server_bytes: int = 0


class Bench:
    """Runs things against one server, and watches what they take."""

    def __init__(self, home: Path, address: Address) -> None:
        self.address = address
        self._environment = {k: v for k, v in os.environ.items() if not k.startswith("NEO4J_")}
        self._environment["ROADMAINT_HOME"] = str(home)
        (self._server,) = psutil.Process().children()

    def command(self, *arguments: object) -> Usage:
        """A whole roadmaint command."""
        return self.python("-m", "roadmaint", *arguments)

    def python(self, *arguments: object) -> Usage:
        """A whole run of the interpreter."""
        line = [sys.executable, *map(str, arguments)]
        client = server = 0
        with tempfile.TemporaryFile() as output:
            began, worked = time.perf_counter(), self._server_seconds()
            child = psutil.Popen(line, env=self._environment, stdout=output, stderr=output)
            while child.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    client = max(client, child.memory_info().rss)
                server = max(server, self._server.memory_info().rss)
                time.sleep(0.005)
            seconds = time.perf_counter() - began
            if child.returncode:
                output.seek(0)
                sys.exit(f"{subprocess.list2cmdline(line)} failed:\n{output.read().decode()}")
        return Usage(seconds, self._server_seconds() - worked, client, server)

    def call(self, function: Callable[[], object]) -> Usage:
        """A call within this process."""
        began, worked = time.perf_counter(), self._server_seconds()
        function()
        return Usage(time.perf_counter() - began, self._server_seconds() - worked)

    def _server_seconds(self) -> float:
        times = self._server.cpu_times()
        return times.user + times.system


@contextmanager
def fresh_server(home: Path) -> Iterator[Bench]:
    """A server that has just started, on an empty store."""
    server = LocalServer(home)
    try:
        began = time.perf_counter()
        address = server.start(prepare=warm_up)
        print(f"\nA new server was set up and started in {time.perf_counter() - began:.1f} s.")
        yield Bench(home, address)
    finally:
        server.stop()


def show(label: str, usage: Usage, peer: tuple[str, Usage] | None = None) -> None:
    """Print a line. The load average shows whether other programs spoilt the timing."""
    parts = [f"{label:<34}{usage.seconds:6.2f} s", f"server CPU {usage.server_seconds:5.2f} s"]
    if peer:
        parts.append(f"{usage.seconds / peer[1].seconds:.2f} x {peer[0]} ({peer[1].seconds:.2f} s)")
    if usage.client_bytes:
        parts.append(f"client {usage.client_bytes / 1e6:.0f} MB")
        parts.append(f"server {usage.server_bytes / 1e6:.0f} MB")
    print(*parts, f"load average {psutil.getloadavg()[0]:.1f}", sep=", ", flush=True)


def plain_load(driver: neo4j.Driver, network: Network) -> None:
    """Write nodes, links and demand from memory, finding each end through an index."""
    driver.execute_query("CREATE INDEX plain IF NOT EXISTS FOR (n:Plain) ON (n.id)")
    driver.execute_query("CALL db.awaitIndexes()")
    driver.execute_query(
        "UNWIND range(0, $n - 1) AS i CREATE (:Plain {id: i})", n=len(network.nodes)
    )
    links, demand = network.links, network.demand
    ends = "UNWIND $rows AS row MATCH (a:Plain {id: row[0]}) MATCH (b:Plain {id: row[1]}) "
    for create, columns in (
        ("CREATE (a)-[:ROAD {capacity: row[2]}]->(b)", (links.tail, links.head, links.capacity)),
        ("CREATE (a)-[:TRIPS {n: row[2]}]->(b)", (demand.origin, demand.destination, demand.trips)),
    ):
        rows = list(zip(*(column.tolist() for column in columns), strict=True))
        for start in range(0, len(rows), PLAIN_BATCH):
            driver.execute_query(ends + create, rows=rows[start : start + PLAIN_BATCH])


def plain_pull(driver: neo4j.Driver) -> None:
    """Read back what `plain_load` wrote."""
    driver.execute_query("MATCH (a:Plain)-[r:ROAD]->(b) RETURN a.id, b.id, r.capacity")
    driver.execute_query("MATCH (a:Plain)-[r:TRIPS]->(b) RETURN a.id, b.id, r.n")


def chicago(bench: Bench, folder: Path) -> None:
    """Load, pull and replace Chicago Sketch."""
    load = bench.command("load", folder, "--name", "chicago")
    with Store(bench.address) as store:
        pull = bench.call(store.pull)
    again = bench.command("load", folder, "--name", "chicago", "--replace")
    network, login = load_city(folder).network, (bench.address.username, bench.address.password)
    with neo4j.GraphDatabase.driver(bench.address.uri, auth=login) as driver:
        peer_load = "plain load", bench.call(lambda: plain_load(driver, network))
        peer_pull = "plain pull", bench.call(lambda: plain_pull(driver))
    show("load Chicago Sketch, empty store", load, peer_load)
    show("load Chicago Sketch, --replace", again, peer_load)
    show("first pull (the call alone)", pull, peer_pull)


def short_commands(bench: Bench, network: Path, scratch: Path) -> None:
    """Time `--help`, and the first optimal-schedule query on a large stage graph."""
    ids = [f"W{number}" for number in range(1, WORKS + 1)]
    rows = [f"{key},{link},0.5" for link, key in enumerate(ids, 1)]
    works, costs = scratch / "works.csv", scratch / "costs.csv"
    works.write_text("\n".join(["work_id,link_id,capacity_factor", *rows]))
    sets = map("+".join, itertools.islice(itertools.combinations(ids, 2), PAIRS))
    generator = random.Random(1)
    rows = [f"{members},{generator.uniform(8e6, 9e6)}" for members in sets]
    costs.write_text("\n".join(["works,cost", *rows]))
    bench.command("load", network, "--name", "small", "--works", works)
    options = ("--network", "small", "-V", 2, "--objective", "total", "--costs", costs)
    plan = bench.command("plan", *options)
    query = bench.command("query", "optimal-schedule")
    with Store(bench.address) as store:
        steps = store.query("MATCH (p:Plan) RETURN p.graph_steps AS steps")[0]["steps"]
    peer = "bare Python", bench.python("-c", "pass")
    show(f"plan from costs, {steps:,} steps", plan)
    show("first query optimal-schedule", query, peer)
    show("--help", bench.command("--help"), peer)


def write_more_demand(network: Network, path: Path, *, times: int) -> float:
    """Write `times` as many pairs, if there are so many. Return the multiple reached."""
    demand = network.demand
    # The zones alone have too few pairs, so trips may end at any node that traffic can reach.
    origins = np.unique(demand.origin)
    reached = np.unique(network.links.head[RoadGraph(network).usable_links()])
    destinations = reached[: 2 * times * len(demand) // len(origins)]
    pairs = np.stack(np.meshgrid(origins, destinations, indexing="ij"), axis=-1).reshape(-1, 2)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    every = Demand(pairs[:, 0], pairs[:, 1], np.ones(len(pairs)))
    pairs = pairs[~RoadGraph(replace(network, demand=every)).cut_off()]
    count = min(times * len(demand), len(pairs))
    chosen = np.random.default_rng(1).choice(len(pairs), count, replace=False)
    ids = network.nodes.ids
    with path.open("w") as file:
        file.write("origin,destination,trips\n")
        file.writelines(f"{ids[a]},{ids[b]},1.5\n" for a, b in pairs[np.sort(chosen)].tolist())
    return count / len(demand)


def cities(bench: Bench, tntp: Path, scratch: Path, *, large: bool) -> None:
    """Load the two largest cities."""
    show("load Berlin-Center", bench.command("load", tntp / "Berlin-Center"))
    austin = bench.command("load", tntp / "Austin")
    show("load Austin", austin)
    if large:
        demand = scratch / "demand.csv"
        times = write_more_demand(load_city(tntp / "Austin").network, demand, times=10)
        usage = bench.command("load", tntp / "Austin", "--name", "more", "--demand", demand)
        show(f"load Austin, {times:.1f} x the pairs", usage, ("Austin", austin))


def main() -> None:
    """Run each group on a server of its own."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="holds tntp/")
    parser.add_argument("--large", action="store_true", help="add ten times Austin's demand (slow)")
    parser.add_argument("--only", choices=["chicago", "query", "cities"], help="run one group")
    options = parser.parse_args()
    tntp = options.data.resolve() / "tntp"
    if not tntp.is_dir():
        parser.error(f"there is no folder {tntp}; name the data folder with --data")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if options.only in (None, "chicago"):
            with fresh_server(scratch / "chicago") as bench:
                chicago(bench, tntp / "Chicago-Sketch")
        if options.only in (None, "query"):
            with fresh_server(scratch / "query") as bench:
                short_commands(bench, tntp / "SiouxFalls", scratch)
        if options.only in (None, "cities"):
            with fresh_server(scratch / "cities") as bench:
                cities(bench, tntp, scratch, large=options.large)


if __name__ == "__main__":
    main()
