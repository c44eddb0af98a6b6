"""`list`, `show`, `compare` and `delete`."""

from typing import Annotated, Any

from typer import Argument, Option

import roadmaint
from roadmaint.cli import flags
from roadmaint.cli.comparison_text import print_comparison
from roadmaint.cli.output import print_json, print_table, say, shown_progress, warn
from roadmaint.cli.plan import present
from roadmaint.errors import InputError
from roadmaint.options.planning import Valuing
from roadmaint.wording import amount, listing


def list_all(as_json: flags.Json = False) -> None:
    """List the stored networks and plans."""
    with shown_progress() as progress:
        networks, plans = roadmaint.list_networks(progress=progress), roadmaint.list_plans()
    if as_json:
        print_json({"networks": networks, "plans": plans})
        return
    if not networks:
        say("The store is empty. Try `roadmaint demo`, or `roadmaint load`.")
        return
    counts = ("nodes", "links", "od_pairs", "trips", "works")
    print_table(
        ("Network", "Nodes", "Links", "Pairs", "Trips", "Works"),
        ([row["name"], *(f"{row[key]:,.0f}" for key in counts)] for row in networks),
        right=" >>>>>",
    )
    if plans:
        say("")
        headings = ("Plan", "Network", "Status", "Stages", "Delay (vehicle-hours)")
        print_table(headings, map(_plan_row, plans), right="   >>")


def _plan_row(row: dict[str, Any]) -> list[str]:
    from roadmaint.model.network import HOURS_PER_UNIT

    delay = amount(row["total_delay"] * HOURS_PER_UNIT[row["time_unit"]])
    if row["relative_gap"] is None:
        delay = f"{amount(row['total_delay'])} (own unit)"
    network = row["network"] + (" (since replaced)" if row["outdated"] else "")
    return [row["name"], network, row["status"], str(row["stages"]), delay]


@flags.flags_of(Valuing)
def show(keywords: flags.Keywords, plan: flags.PlanName, as_json: flags.Json = False) -> None:
    """Print a stored plan."""
    with shown_progress() as progress:
        result = roadmaint.show(plan, progress=progress, **keywords)
    present(result, as_json=as_json)


@flags.flags_of(Valuing)
def compare(
    keywords: flags.Keywords,
    first: flags.PlanName,
    second: flags.PlanName,
    as_json: flags.Json = False,
) -> None:
    """Show what the second plan saves over the first, and which works moved."""
    from roadmaint.model.documents import comparison_document

    with shown_progress() as progress:
        result = roadmaint.compare(first, second, progress=progress, **keywords)
    for warning in result.warnings:
        warn(f"Warning: {warning}")
    if as_json:
        print_json(comparison_document(result))
    else:
        print_comparison(result)


def delete(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="A plan, or a network that has no plans.")
    ] = None,
    plan: Annotated[str | None, Option(metavar="NAME", help="Delete this plan.")] = None,
    network: Annotated[
        str | None, Option(metavar="NAME", help="Delete this network and all its plans.")
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """Delete a plan, or a network with its plans."""
    with shown_progress() as progress:
        if name is not None:
            if plan is not None or network is not None:
                raise InputError("Give a name, or --plan, or --network: only one of them.")
            network, plan = _identify(name, roadmaint.list_networks(progress=progress))
        plans = roadmaint.delete(network=network, plan=plan, progress=progress)
    if as_json:
        print_json({"networks": [network] if network else [], "plans": plans})
    elif network:
        say(
            f"Deleted network {network}" + (f", with its plans {listing(plans)}." if plans else ".")
        )
    else:
        say(f"Deleted plan {plan}.")


def _identify(name: str, networks: list[dict[str, Any]]) -> tuple[str | None, str | None]:
    """A bare name never takes other plans with it."""
    found = next((row for row in networks if row["name"] == name), None)
    if found is None:
        return None, name
    if any(row["name"] == name for row in roadmaint.list_plans()):
        raise InputError(f"{name!r} is both a network and a plan. Say --network or --plan.")
    if found["plans"]:
        raise InputError(f"Network {name!r} has plans. To delete them too, say --network {name}.")
    return name, None
