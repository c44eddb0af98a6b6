"""Results go to standard output, and progress and warnings to standard error."""

import json
import re
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from roadmaint.progress import Progress

if TYPE_CHECKING:
    from rich.progress import Progress as Bars

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_LOG_SECONDS = 10.0  # between progress lines, where there is no terminal to draw a bar on


def printable(text: str) -> str:
    """Users' text can't be allowed to steer the terminal."""
    return _CONTROL.sub("?", text)


def say(*lines: str) -> None:
    for line in lines:
        print(printable(line))


def warn(message: str) -> None:
    print(printable(message), file=sys.stderr)


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, default=str, allow_nan=False))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], *, right: str = "") -> None:
    """`right` has a > at the position of each column of numbers."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading, mark in zip(headings, right.ljust(len(headings)), strict=True):
        table.add_column(
            Text(printable(heading)), justify="right" if mark == ">" else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 200, highlight=False).print(table)


@contextmanager
def shown_progress() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _Log()
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bars:
        yield _Bar(bars)


class _Log(Progress):
    def __init__(self) -> None:
        self._said: dict[str, float] = {}

    def step(self, task: str, done: int, total: int | None) -> None:
        now = time.monotonic()
        if task not in self._said:
            # No count yet: a quick task's only line would read as if it had stopped part way.
            self._said[task] = now
            warn(f"{task}...")
        elif now - self._said[task] > _LOG_SECONDS:
            self._said[task] = now
            warn(f"{task}: {done:,} of {total:,}" if total else f"{task}...")

    def note(self, message: str) -> None:
        warn(message)


class _Bar(Progress):
    def __init__(self, bars: "Bars") -> None:
        self._bars, self._task = bars, ""

    def step(self, task: str, done: int, total: int | None) -> None:
        if task != self._task or not self._bars.task_ids:
            for old in self._bars.task_ids:
                self._bars.remove_task(old)
            self._bars.add_task(printable(task), total=total)
            self._task = task
        self._bars.update(
            self._bars.task_ids[0], completed=done, total=total, visible=done != total
        )

    def note(self, message: str) -> None:
        self._bars.console.print(printable(message), markup=False, highlight=False, emoji=False)
