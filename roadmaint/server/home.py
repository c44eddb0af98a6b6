"""The local server's folder: where each file is, and what is recorded between commands."""

import json
import secrets
from dataclasses import asdict, dataclass
from importlib import resources
from pathlib import Path

from roadmaint.address import Address
from roadmaint.server.files import remove_folder, write_private

LOOPBACK = "127.0.0.1"
USERNAME = "neo4j"
DATABASE = "neo4j"


@dataclass(frozen=True)
class Launch:
    """How the server was last started. It may have stopped since."""

    bolt_port: int = 0
    http_port: int = 0
    browser: bool = False
    version: str = ""
    pid: int | None = None  # Recorded only once the server has answered a query.

    @property
    def uri(self) -> str:
        """Where drivers connect."""
        return f"bolt://{LOOPBACK}:{self.bolt_port}"


class Home:
    """A folder in the shape that Neo4j expects of NEO4J_HOME, with our own files beside."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.conf = root / "conf"
        self.data = root / "data"
        self.console_log = root / "logs" / "console.log"
        self.server_log = root / "logs" / "neo4j.log"
        self.password_file = root / "password"
        self.launch_file = root / "launch.json"
        self.lock_file = root / "lock"

    def create(self) -> None:
        """Make the folders, closed to other users."""
        self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.conf.mkdir(exist_ok=True)
        self.console_log.parent.mkdir(exist_ok=True)

    def has_database(self, name: str = DATABASE) -> bool:
        """Tell whether Neo4j has made the database's folder."""
        return (self.data / "databases" / name).is_dir()

    def last_launch(self) -> Launch:
        """Return the record of the last start, or a blank one if it is missing or damaged."""
        try:
            return Launch(**json.loads(self.launch_file.read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            return Launch()

    def record(self, launch: Launch) -> None:
        """Keep `launch` for later commands."""
        write_private(self.launch_file, json.dumps(asdict(launch)))

    def configure(self, launch: Launch) -> None:
        """Write neo4j.conf."""
        template = resources.files("roadmaint.server").joinpath("neo4j.conf").read_text("utf-8")
        settings = template.format(
            bolt_port=launch.bolt_port,
            http_port=launch.http_port,
            http_enabled=str(launch.browser).lower(),
        )
        write_private(self.conf / "neo4j.conf", settings)

    def password(self) -> str:
        """Return the password, or an empty string if there is none."""
        try:
            return self.password_file.read_text(encoding="utf-8", errors="replace").strip()
        except FileNotFoundError:
            return ""

    def renew_password(self) -> None:
        """Make a new password, and drop the logins that Neo4j holds so that it will take it."""
        for part in ("transactions/system", "databases/system", "dbms"):
            remove_folder(self.data / part)
        # Hexadecimal, because the admin tool would take a leading dash for an option.
        write_private(self.password_file, secrets.token_hex(24))

    def address(self, launch: Launch) -> Address:
        """Return how to connect to the server that `launch` started."""
        return Address(launch.uri, USERNAME, self.password(), DATABASE)
