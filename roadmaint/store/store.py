"""The store's public face."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, Self

from roadmaint.address import Address
from roadmaint.errors import StoreError
from roadmaint.model.arrays import Flags, Floats
from roadmaint.model.impacts import Impacts
from roadmaint.model.network import Demand, Network
from roadmaint.model.placement import Unplaced
from roadmaint.model.plan import Plan
from roadmaint.model.stage_graph import StageGraph
from roadmaint.model.why import Why
from roadmaint.model.works import Work
from roadmaint.progress import SILENT, Progress
from roadmaint.store import agency, catalogue, networks, parts, plans, queries
from roadmaint.store.database import Database, Row
from roadmaint.store.networks import StoredNetwork
from roadmaint.store.set_cache import StoredSetCache
from roadmaint.store.tables import work_from
from roadmaint.store.values import to_json, to_properties

_NETWORK_COLUMNS = ("name", "nodes", "links", "od_pairs", "trips", "works", "time_unit", "created")


class Store:
    """Networks and plans in one Neo4j database. Every change appears whole or not at all."""

    def __init__(self, address: Address) -> None:
        self._database = Database(address)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Disconnect from the server."""
        self._database.close()

    def server_version(self) -> str:
        """The version of Neo4j."""
        return str(self._database.run("read/versions")[0]["server"])

    def save_network(
        self,
        name: str,
        network: Network,
        works: Sequence[Work],
        *,
        unplaced: Sequence[Unplaced] = (),
        replace: bool = False,
        compact: bool = False,
        progress: Progress = SILENT,
    ) -> None:
        """Store a network with its works. Plans on one that it replaces stay readable."""
        networks.save(
            self._database,
            name,
            network,
            works,
            unplaced=unplaced,
            replace=replace,
            compact=compact,
            progress=progress,
        )

    def replace_works(self, stored: StoredNetwork, works: Sequence[Work] | None) -> None:
        """Give a pulled network other works. Pull it again before planning them."""
        networks.revise(self._database, stored, works, periods=False)

    def replace_periods(self, stored: StoredNetwork, works: Sequence[Work] | None) -> None:
        """Keep the week that a pulled network has been given, and perhaps other works with it."""
        networks.revise(self._database, stored, works, periods=True)

    def pull(self, name: str | None = None) -> StoredNetwork:
        """Read a network and its works. None means the store's only network."""
        return networks.pull(self._database, name)

    def save_flows(self, stored: StoredNetwork, flow: Floats) -> None:
        """Record each link's flow on the open network at equilibrium."""
        networks.save_flows(self._database, stored, flow)

    def save_users(self, stored: StoredNetwork, link: int, users: Demand, unique: Flags) -> None:
        """Record whose trips use a link on the open network."""
        agency.save_users(self._database, stored.revision, stored.network, link, users, unique)

    def has_flows(self, stored: StoredNetwork) -> bool:
        """Whether `save_flows` has been called since the network was loaded."""
        return "flow_digest" in (catalogue.find(self._database, "network", stored.name) or {})

    def set_cache(self, network: str, content: str, *, gap: float) -> StoredSetCache:
        """The sets costed so far under this name, on a network with this digest."""
        return StoredSetCache(self._database, network, content, gap=gap)

    def check_plan_name(self, name: str, *, replace: bool) -> None:
        """Raise now what `save_plan` would raise about this name."""
        catalogue.claim(self._database, "plan", name, replace=replace)

    def fresh_plan_name(self, network: str) -> str:
        """A name that no plan has, and that no other caller is given."""
        return plans.fresh_name(self._database, network)

    def save_plan(
        self,
        plan: Plan,
        graph: StageGraph,
        stored: StoredNetwork,
        *,
        impacts: Impacts | None = None,
        alternatives: Sequence[Why] = (),
        replace: bool = False,
        problem: str | None = None,
    ) -> None:
        """Store a plan, unless its network or works were replaced since they were pulled."""
        plans.save(
            self._database,
            plan,
            graph,
            stored,
            impacts,
            alternatives,
            replace=replace,
            problem=problem,
        )

    def read_plan(self, name: str) -> Plan:
        """Read a plan with its stages."""
        return plans.read(self._database, name)

    def plan_facts(self, name: str) -> Row:
        """A plan's bookkeeping: its `sequence`, and the digest of its `problem`."""
        head = catalogue.require(self._database, "plan", name)
        return {"sequence": plans.sequence_of(head), "problem": head.get("problem")}

    def pull_plan(self, name: str) -> tuple[Plan, StoredNetwork, str]:
        """A plan, the network and works that it was made from, and its own revision."""
        head = catalogue.require(self._database, "plan", name)
        plan = self.read_plan(name)
        if (stored := networks.pull_for(self._database, head)) is None:
            raise StoreError(f"Plan {name!r} was replaced while it was read. Try again.")
        return plan, stored, head["revision"]

    def works_of(self, plan: str, links: Mapping[str, int]) -> list[Work]:
        """Those that a plan was made from, given the position of each of its network's links."""
        revision = catalogue.require(self._database, "plan", plan)["works_revision"]
        return [
            work_from(row, links) for row in self._database.run("read/works", revision=revision)
        ]

    def save_why(self, answer: Why, revision: str) -> None:
        """Keep it with the plan of this revision, if that is still there."""
        rows = list(map(to_properties, answer.starts))
        with self._database.exclusive() as transaction:
            transaction.run("write/alternatives", revision=revision, work=answer.work, rows=rows)

    def networks(self) -> list[Row]:
        """A JSON-ready summary of each network, by name."""
        return [
            {key: to_json(row["network"][key]) for key in _NETWORK_COLUMNS}
            | {"plans": row["plans"], "periods": row["network"].get("periods", [])}
            for row in self._database.run("read/networks", name=None)
        ]

    def plans(self) -> list[Row]:
        """A JSON-ready summary of each plan; `outdated` if its network or works were replaced."""
        current = [catalogue.contents(head) for head in catalogue.heads(self._database, "network")]
        columns = [*(field.name for field in dataclasses.fields(Plan)), "created"]
        unlisted = "slots", "limits", "left_out", "unplaced", "model_digest"
        columns = [name for name in columns if name not in unlisted and "class" not in name]
        return [
            {key: to_json(head.get(key)) for key in columns}
            | {"stages": head["stage_count"], "outdated": catalogue.contents(head) not in current}
            for head in catalogue.heads(self._database, "plan")
        ]

    def delete_network(self, name: str) -> list[str]:
        """Delete a network with everything kept under its name, and return its plans' names."""
        with self._database.exclusive() as transaction:
            catalogue.require(transaction, "network", name)
            heads = catalogue.heads(transaction, "plan")
            parts.retire(transaction, network=name)
        parts.sweep(self._database)
        return [head["name"] for head in heads if head["network"] == name]

    def delete_plan(self, name: str) -> None:
        """Delete a plan, and any replaced network or works that only it still used."""
        with self._database.exclusive() as transaction:
            parts.retire(transaction, [catalogue.require(transaction, "plan", name)["revision"]])
        parts.sweep(self._database)

    def query(
        self,
        name_or_cypher: str,
        params: Mapping[str, Any] | None = None,
        progress: Progress = SILENT,
    ) -> list[Row]:
        """Run a shipped query by name, or read-only Cypher, and return JSON-ready rows."""
        return queries.run(self._database, name_or_cypher, params or {}, progress)
