"""Kill commands, and Neo4j under them, and check that nothing is lost or half-shown.

    python tools/faults --kills 100 --seed 1

It works on a throwaway local store. docs/database.md gives the method.
"""

import argparse
import os
import random
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from trial import Trial
from views import FaultError

from roadmaint.server import LocalServer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--server-every", type=int, default=10, metavar="N", help="every Nth kill is of Neo4j"
    )
    options = parser.parse_args()
    for name in [name for name in os.environ if name.startswith("NEO4J_")]:
        del os.environ[name]
    began = time.monotonic()
    with tempfile.TemporaryDirectory(prefix="roadmaint-faults-") as folder:
        os.environ["ROADMAINT_HOME"] = folder
        server = LocalServer()
        try:
            trial = Trial(server, Path(folder), random.Random(options.seed))
            kills = trial.run(options.kills, server_every=options.server_every)
        except FaultError as error:
            sys.exit(f"FAILED: {error}")
        finally:
            server.stop()
    for field in ("victim", "command", "phase", "outcome"):
        counts = Counter(getattr(kill, field) for kill in kills).most_common()
        print(f"By {field}: " + ", ".join(f"{name} {count}" for name, count in counts))
    print(f"{len(kills)} kills in {time.monotonic() - began:.0f} s: nothing lost or half-shown.")


if __name__ == "__main__":
    main()
