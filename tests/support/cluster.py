"""A Dask scheduler and worker processes on loopback."""

import os
import subprocess
import sys
from contextlib import contextmanager

import distributed


@contextmanager
def dask_cluster(folder, workers=2):
    """Yields the scheduler's address, its process and the workers'. None can reach Neo4j."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NEO4J_")}
    started = []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), "--no-dashboard"]
        command += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
        started.append(subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL))

    try:
        contact = folder / "scheduler.json"
        start("scheduler", "--port", 0, "--scheduler-file", contact)
        for _ in range(workers):
            start("worker", "--scheduler-file", contact, "--nthreads", 1, "--no-nanny")
        with distributed.Client(scheduler_file=contact, timeout=60) as client:
            client.wait_for_workers(workers, timeout=60)
            address = client.scheduler.address
        yield address, started[0], started[1:]
    finally:
        for process in started:
            process.kill()
            process.wait()
