"""Placing Toronto's register as a whole command, and ten times its works."""

import re
import tempfile
import time
from pathlib import Path

import cities

from roadmaint.server import LocalServer


def write_copies(register: Path, path: Path, copies: int) -> None:
    """Each copy lies a few centimetres from the last, so that no answer can be reused."""
    title, head, body = register.read_text(encoding="utf-8").split("\n", 2)
    parts = [
        re.sub(r"(?<=\[-79\.\d{6}),", f"{copy},", body.replace('"Tor-', f'"{copy}-Tor-'))
        for copy in range(copies)
    ]
    path.write_text("\n".join([title, head, *parts]), encoding="utf-8")


def main() -> None:
    folder = cities.parser(__doc__).parse_args().shared / "data/registers/toronto"
    seconds = []
    with tempfile.TemporaryDirectory() as home:
        try:
            cities.command(home, "load", folder, "--crs", "EPSG:26917")
            for copies in (1, 10):
                write_copies(folder / "road_restrictions.csv", path := Path(home, "r.csv"), copies)
                began = time.perf_counter()
                found = cities.command(home, "place", path, "--column", "geometry=GeoPolyline")
                seconds.append(time.perf_counter() - began)
                counts = f"{len(found['placed']):,} placed, {len(found['unplaced']):,} not"
                print(f"{counts}: {seconds[-1]:.1f} s, {seconds[-1] / seconds[0]:.1f} x the first")
        finally:
            LocalServer(Path(home)).stop()


if __name__ == "__main__":
    main()
