"""The errors that users meet. Each carries the exit status of the command it ends."""


class RoadmaintError(Exception):
    """A failure whose message is complete, so that no traceback need be shown."""

    exit_status = 1


class InputError(RoadmaintError):
    """A file, name or option is wrong."""

    exit_status = 2


class NoScheduleError(RoadmaintError):
    """No schedule satisfies the rules and limits."""

    exit_status = 3


class StoreError(RoadmaintError):
    """Neo4j could not be set up, reached or used."""


class ConvergenceError(RoadmaintError):
    """An equilibrium did not reach the gap that was asked for."""
