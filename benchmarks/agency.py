"""Three classes against one and against AequilibraE; and ten million pairs in compact form."""

import os
import statistics
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import cities
import h5py
import numpy as np
import peers

from roadmaint.engine.connection import open_store
from roadmaint.model.network import Demand, Network, VehicleClass
from roadmaint.model.reachability import RoadGraph
from roadmaint.progress import SILENT
from roadmaint.server import LocalServer

SHARES = {VehicleClass("car"): 0.7, VehicleClass("van", 1.5): 0.2, VehicleClass("truck", 2.5): 0.1}
ZONES = 3_200


def in_classes(network: Network, banned: int) -> Network:
    """The same passenger cars. Vans and trucks are each barred from so many seeded links."""
    demand, rng = network.demand, np.random.default_rng(0)
    split = Demand(
        np.tile(demand.origin, 3),
        np.tile(demand.destination, 3),
        np.concatenate([demand.trips * share / each.pce for each, share in SHARES.items()]),
        np.arange(3, dtype=np.int32).repeat(len(demand)),
    )
    barred = np.zeros(len(network.links), dtype=np.int64)
    links = replace(network.links, barred=barred)
    network = replace(network, links=links, demand=split, classes=tuple(SHARES))
    for bit in (2, 4):
        while np.count_nonzero(barred & bit) < banned:
            link = rng.choice(np.flatnonzero(links.free_flow_time > 0))
            barred[link] |= bit
            if RoadGraph(network).cut_off().any():
                barred[link] &= ~bit
    return network


def classes(shared: Path, *, with_peer: bool) -> None:
    plain = cities.city(shared, "Chicago-Sketch").network
    cases = {"one class": plain, "three alike": in_classes(plain, 0)}
    cases["three with bans"] = mixed = in_classes(plain, 60)
    for gap in (1e-8, 1e-6):
        rounds = [[peers.roadmaint(each, gap) for each in cases.values()] for _ in range(9)]
        seconds = [statistics.median(s.seconds for s in own) for own in zip(*rounds, strict=True)]
        for name, took in zip(cases, seconds, strict=True):
            print(f"{name}, to {gap:.0e}: {took:.3f} s, {took / seconds[0]:.2f} x one", flush=True)
    if with_peer:
        peer = peers.aequilibrae(mixed, 1e-6)
        print(
            f"AequilibraE: {peer.seconds:.0f} s to {peer.gap:.1e}, "
            f"{peer.seconds / seconds[-1]:.0f} x "
            f"as long; costs differ by {abs(peer.total_cost / rounds[0][-1].total_cost - 1):.0e}"
        )


def dense() -> None:
    with tempfile.TemporaryDirectory() as home:
        folder, os.environ["ROADMAINT_HOME"] = Path(home, "city"), home
        folder.mkdir()
        ring = (f"{node},{node % ZONES + 1},1e9,1\n" for node in range(1, ZONES + 1))
        (folder / "links.csv").write_text("from,to,capacity,free_flow_time\n" + "".join(ring))
        with h5py.File(folder / "demand.omx", "w") as file:
            trips = np.random.default_rng(0).random((ZONES, ZONES))
            file.create_dataset("data/trips", data=trips, compression="gzip", compression_opts=1)
        try:
            LocalServer(Path(home)).start()
            began = time.perf_counter()
            loaded, memory = cities.watched(
                cities.command, home, "load", folder, "--compact-demand"
            )
            took = time.perf_counter() - began
            print(f"Loading {loaded['od_pairs']:,} pairs: {took:.0f} s, {memory:,.0f} MB")
            with open_store(SILENT) as store:
                began = time.perf_counter()
                store.pull()
                print(f"Pulling them: {time.perf_counter() - began:.1f} s")
        finally:
            LocalServer(Path(home)).stop()


if __name__ == "__main__":
    parser = cities.parser(__doc__)
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    for name in [name for name in os.environ if name.startswith("NEO4J_")]:
        del os.environ[name]
    classes(options.shared, with_peer=not options.no_peers)
    dense()
