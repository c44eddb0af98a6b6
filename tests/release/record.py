"""Record a release: run this from `tests/`, with a Python that has only that release installed.

python -m release.record COMMIT
"""

import json
import os
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import neo4j
from release import graphs, observe, story


def write_files(files, folder):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def _record():
    def answers(commands):
        return [[line, observe.command(line)] for line in story.lines(commands)]

    writes = answers(story.WRITES)
    server = observe.command(["db", "status"])["json"]
    login = server["username"], Path(server["password_file"]).read_text().strip()
    with neo4j.GraphDatabase.driver(server["uri"], auth=login) as driver:
        store = graphs.dump(driver)
    with observe.dashboard() as get:
        routes = [[route, get(route)] for route in story.ROUTES]
    (replan,) = story.lines([story.SPRING])
    return {
        "files": story.FILES,
        "flags": observe.flags(),
        "python": observe.python_names(),
        "queries": {row["name"]: row for row in observe.command(["query"])["json"]["rows"]},
        "database": sorted(server),
        "writes": writes,
        "routes": routes,
        "reads": answers(story.READS),
        "replan": replan,
        "replanned": {"ue_solved": observe.command(replan)["json"]["ue_solved"]},
        **store,
    }


def _by_line(recording):
    """An entry on each line, so that a recording can be read and searched."""

    def text(value):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))

    def part(value):
        if isinstance(value, dict):
            return "{\n" + ",\n".join(f"{text(k)}:{text(v)}" for k, v in value.items()) + "\n}"
        return "[\n" + ",\n".join(map(text, value)) + "\n]"

    return "{\n" + ",\n".join(f"{text(k)}:{part(v)}" for k, v in recording.items()) + "\n}\n"


def main(commit):
    target = Path(__file__).resolve().with_name(f"{commit}.json")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ.pop("NEO4J_URI", None)
        os.environ["ROADMAINT_HOME"] = str(Path(folder, "home"))
        write_files(story.FILES, Path(folder))
        try:
            target.write_text(_by_line(_record()), encoding="utf-8")
        finally:
            observe.command(["db", "stop"])


if __name__ == "__main__":
    main(*sys.argv[1:])
