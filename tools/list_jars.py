"""Rewrite roadmaint/server/jars.txt for a Neo4j release. For maintainers; needs `mvn`.

    python tools/list_jars.py 5.26.30 5.24.0

Maven itself resolves the tree, because other clients pick other versions of some jars.
"""

import argparse
import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

TARGET = Path(__file__).parents[1] / "roadmaint" / "server" / "jars.txt"
HEADER = "# Made by tools/list_jars.py. Columns: group:artifact:version[:classifier], SHA-256\n"
POM = """<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>roadmaint</groupId><artifactId>jars</artifactId><version>0</version>
  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{server}</version>
    </dependency>
    <dependency>
      <groupId>org.neo4j.client</groupId><artifactId>neo4j-browser</artifactId>
      <version>{browser}</version>
      <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
    </dependency>
  </dependencies>
</project>
"""
LISTED = re.compile(
    r"(?P<group>[\w.-]+):(?P<artifact>[\w.-]+):jar(?P<classifier>:[\w.-]+)?"
    r":(?P<version>[\w.-]+):(?:compile|runtime):(?P<path>.+?\.jar)"
)


def resolve(server: str, browser: str) -> str:
    """Return Maven's listing of the jars, each with the path that it was saved to."""
    maven = shutil.which("mvn") or sys.exit("This script needs Maven (mvn) on the PATH.")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pom.xml").write_text(POM.format(server=server, browser=browser))
        options = ["-DincludeScope=runtime", "-DoutputAbsoluteArtifactFilename", "-DoutputFile=out"]
        subprocess.run(
            [maven, "-B", "-q", "-C", "dependency:list", *options], cwd=folder, check=True
        )
        return Path(folder, "out").read_text()


def describe(jar: re.Match[str]) -> str:
    """Return the jar's line in the list."""
    digest = hashlib.sha256(Path(jar["path"]).read_bytes()).hexdigest()
    return f"{jar['group']}:{jar['artifact']}:{jar['version']}{jar['classifier'] or ''} {digest}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("server", help="version of Neo4j")
    parser.add_argument("browser", help="version of Neo4j Browser")
    versions = parser.parse_args()
    lines = sorted(map(describe, LISTED.finditer(resolve(versions.server, versions.browser))))
    TARGET.write_text(HEADER + "".join(lines))
    print(f"Listed {len(lines)} jars in {TARGET}")


if __name__ == "__main__":
    main()
