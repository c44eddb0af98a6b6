"""Making a command's flags from the options that its function declares."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import MISSING
from datetime import date
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

from typer import Argument, Option
from typer.core import TyperCommand

from roadmaint.options.declaring import Declared, Topic, declared
from roadmaint.wording import flag

Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
PlanName = Annotated[str, Argument(metavar="PLAN")]

Command = Callable[..., None]
Keywords = dict[str, Any]


def flags_of(options: type) -> Callable[[Command], Command]:
    """Add these options to a command's own. Its first parameter receives them, by keyword."""
    # A command's own options come before those that it shares with others.
    order = [name for base in options.__mro__ for name in inspect.get_annotations(base)]
    shared = sorted(declared(options), key=lambda option: order.index(option.name))

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**given: Any) -> None:
            keywords = {option.name: given.pop(option.name) for option in shared}
            command({k: v for k, v in keywords.items() if v is not None}, **given)

        own = list(inspect.signature(command).parameters.values())[1:]
        parameters = [*map(_parameter, shared), *(p.replace(kind=p.KEYWORD_ONLY) for p in own)]
        vars(run)["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate


def _parameter(option: Declared) -> inspect.Parameter:
    about = option.flag
    metavar = about.metavar or "|".join(option.choices) or None
    if about.argument:
        marker = Argument(metavar=metavar, help=about.help)
    else:
        spellings = about.spellings or (flag(option.name),)
        marker = Option(
            *spellings, metavar=metavar, help=about.help, rich_help_panel=about.topic.value
        )
    default = inspect.Parameter.empty if option.default is MISSING else option.default
    return inspect.Parameter(
        option.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None if default == () else default,
        annotation=Annotated[_typed_as(option), marker],
    )


def _typed_as(option: Declared) -> Any:
    """Dates and choices stay text, so that the library words the message for a wrong one."""
    kinds = (option.type, *get_args(option.type))
    if any(get_origin(kind) is Sequence for kind in kinds):
        return list[str] | None
    if date in kinds:
        return str
    return next((kind for kind in (Path, bool, int, float) if kind in kinds), str)


class ByTopic(TyperCommand):
    """Its help has a section for each topic."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": []}
        sections |= {topic.value: [] for topic in Topic}
        for parameter in self.get_params(ctx):
            topic = getattr(parameter, "rich_help_panel", None) or Topic.COMMON.value
            if record := parameter.get_help_record(ctx):
                is_argument = parameter.param_type_name == "argument"
                sections["Arguments" if is_argument else topic].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)
