"""How a field becomes a checked keyword of a function, and a flag of its command."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from enum import Enum
from functools import cache, wraps
from typing import Annotated, Any, Literal, NamedTuple, ParamSpec, TypeVar, get_args, get_origin

from roadmaint.options import checks
from roadmaint.progress import SILENT, Progress

Keywords = ParamSpec("Keywords")
Given = TypeVar("Given")
Result = TypeVar("Result")


class Topic(Enum):
    """The headings of `--help`, in their order."""

    COMMON = "Common options"
    LIMITS = "Limits"
    DATES = "Dates"
    COSTS = "Costs"
    FILES = "Other files"
    WEEK = "The week"
    WORKS = "Reading works"
    PLACES = "Places and time zones"
    LINKS = "Reading links"
    DEMAND = "Reading demand"
    EFFORT = "Time and machines"
    TEXT = "Reading text"


@dataclass(frozen=True)
class Flag:
    """Goes in a field's `Annotated`. A field that may be given by position can be an `argument`."""

    help: str
    metavar: str | None = None  # a `Literal` shows its choices
    topic: Topic = Topic.COMMON
    check: checks.Check | None = None  # of any value but None
    spellings: tuple[str, ...] = ()  # by default, the field's name with hyphens
    argument: bool = False


class Declared(NamedTuple):
    """One option."""

    name: str
    type: Any
    default: Any
    flag: Flag

    @property
    def choices(self) -> tuple[str, ...]:
        kinds = (self.type, *get_args(self.type))
        return next((get_args(kind) for kind in kinds if get_origin(kind) is Literal), ())


@dataclass(frozen=True, kw_only=True)
class Options:
    """Checks each value as it is made."""

    def __post_init__(self) -> None:
        kind: type = type(self)
        for option in declared(kind):
            value = getattr(self, option.name)
            if value is not None and option.choices:
                checks.one_of(option.choices, option.name, value)
            if value is not None and option.flag.check:
                option.flag.check(option.name, value)


@dataclass(frozen=True, kw_only=True)
class Call(Options):
    """All that one public function takes."""

    progress: Progress = SILENT


@cache
def declared(options: type) -> list[Declared]:
    """The fields that have a flag. The default of one that must be given is `MISSING`."""
    return [
        Declared(field.name, get_args(field.type)[0], field.default, get_args(field.type)[1])
        for field in fields(options)
        if get_origin(field.type) is Annotated
    ]


def keywords_of(
    options: Callable[Keywords, Given],
) -> Callable[[Callable[[Given], Result]], Callable[Keywords, Result]]:
    """Let a function of one options object take its fields, as editors and `help` then show."""

    def decorate(function: Callable[[Given], Result]) -> Callable[Keywords, Result]:
        @wraps(function)
        def call(*by_position: Keywords.args, **by_name: Keywords.kwargs) -> Result:
            return function(options(*by_position, **by_name))

        parameters = [
            each.replace(annotation=_plain(each.annotation))
            for each in inspect.signature(options).parameters.values()
        ]
        returns = inspect.signature(function).return_annotation
        vars(call)["__signature__"] = inspect.Signature(parameters, return_annotation=returns)
        call.__annotations__ = {p.name: p.annotation for p in parameters} | {"return": returns}
        return call

    return decorate


def _plain(annotation: Any) -> Any:
    return get_args(annotation)[0] if get_origin(annotation) is Annotated else annotation
