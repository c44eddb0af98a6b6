"""The errors that users meet. Each carries the exit status of the command it ends."""

from collections.abc import Sequence
from typing import Any


class RoadmaintError(Exception):
    """A failure whose message is complete, so that no traceback need be shown."""

    exit_status = 1

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle would call the class with the message alone, which a subclass may not take."""
        return _remade, (type(self), self.args), vars(self)


def _remade(kind: type[RoadmaintError], args: tuple[Any, ...]) -> RoadmaintError:
    return kind.__new__(kind, *args)


class InputError(RoadmaintError):
    """A file, name or option is wrong."""

    exit_status = 2


class NotFoundError(InputError):
    """Nothing of this kind, such as a plan or a work, has this name."""

    def __init__(self, message: str, kind: str, name: str) -> None:
        super().__init__(message)
        self.kind, self.name = kind, name


class NameTakenError(InputError):
    """A network or plan has this name already."""

    def __init__(self, message: str, kind: str, name: str) -> None:
        super().__init__(message)
        self.kind, self.name = kind, name


class OptionError(InputError):
    """An option, named by its keyword, or a query's parameter can't take this value."""

    def __init__(self, message: str, option: str, value: object) -> None:
        super().__init__(message)
        self.option, self.value = option, value


class NoStartError(InputError):
    """A schedule gives these works no start."""

    def __init__(self, message: str, works: Sequence[str]) -> None:
        super().__init__(message)
        self.works = tuple(works)


class CutOffError(InputError):
    """Each of these works leaves trips without a route, however it is done."""

    def __init__(self, message: str, works: Sequence[str]) -> None:
        super().__init__(message)
        self.works = tuple(works)


class NoScheduleError(RoadmaintError):
    """No schedule keeps the rules and limits. It names those that clash, and what would help."""

    exit_status = 3

    def __init__(
        self, message: str = "", rules: Sequence[str] = (), changes: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.rules, self.changes = tuple(rules), tuple(changes)


class StoreError(RoadmaintError):
    """Neo4j could not be set up, reached or used."""


class ConvergenceError(RoadmaintError):
    """An equilibrium did not reach the gap that was asked for."""
