"""Rehearsing the round of commands, then running it again and again under kills."""

import random
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from story import Command, write_story
from victim import Moment, Victim
from views import FaultError, Observer, View, differences

from roadmaint.server import LocalServer, process
from roadmaint.server.home import Home

LONGEST_DELAY = 0.004  # seconds from the chosen moment to the kill
_PHASES = {
    "staging": "begin-part touch-part members links demand relationships",
    "publishing": "publish-head publish-members update-head retire discard-unused mark-retired "
    "mark-outdated",
    "saving sets or flows": "costed-sets flows",
    "clearing": "discard-staged detach-head delete-relationships delete-members",
    "taking the lock": "lock-store",
}
PHASE = {f"write/{name}": phase for phase, names in _PHASES.items() for name in names.split()}


class Kill(NamedTuple):
    victim: str
    command: str
    phase: str
    outcome: str


class Rehearsed(NamedTuple):
    """What a command does when it is left alone."""

    command: Command
    moments: list[Moment]
    before: View
    after: View


class Trial:
    """One seeded run on a server that nothing else uses."""

    def __init__(self, server: LocalServer, folder: Path, chance: random.Random) -> None:
        self._server, self._folder, self._chance = server, folder, chance
        self._home = Home(server.home / "neo4j")
        self._log = folder / "command.log"
        self._observer = Observer(server.start())

    def run(self, count: int, *, server_every: int) -> list[Kill]:
        """Make `count` kills, and raise FaultError at the first broken promise."""
        try:
            self._observer.add_guests()
            guests_alone = self._observer.view()
            steps = self._rehearse()
            kills: list[Kill] = []
            while len(kills) < count:
                # A short run spreads its kills over the round.
                aimed = self._chance.sample(range(len(steps)), min(count - len(kills), len(steps)))
                for number, step in enumerate(steps):
                    if number not in aimed:
                        self._complete(step.command)
                    elif kill := self._strike(step, server=(len(kills) + 1) % server_every == 0):
                        kills.append(kill)
                        print(f"{len(kills):3}", *kill, sep=" | ", flush=True)
            self._finish(guests_alone)
            return kills
        finally:
            self._observer.close()

    def _rehearse(self) -> list[Rehearsed]:
        opening, commands = write_story(self._folder, self._chance)
        for command in opening:
            self._complete(command)
        steps, before = [], self._observer.view()
        for command in commands:
            moments = self._complete(command)
            after = self._observer.view()
            if not differences(before, after):
                raise FaultError(f"{command.kind} changed nothing that the checks can see.")
            steps.append(Rehearsed(command, moments, before, after))
            before = after
        return steps

    def _strike(self, step: Rehearsed, *, server: bool) -> Kill | None:
        """Kill, check, and bring the command to its end. None if it ended before the kill."""
        victim = Victim(step.command.arguments, self._log)
        target = process.find(self._home) if server else victim.process
        last = self._kill_midway(victim, step, target.kill)
        status = victim.process.exitcode
        if server and last:
            self._check_message(status)
            process.end(target)  # only waits, as it is dying
            self._observer.close()
            self._observer = Observer(self._server.start())
        outcome = self._outcome(step, f"A kill of {step.command.kind} at {last}")
        if outcome == "old":
            if status == 0:
                raise FaultError(f"{step.command.kind} reported success, but its change is lost.")
            self._complete(step.command)
            if self._outcome(step, f"Running {step.command.kind} again") != "new":
                raise FaultError(f"Running {step.command.kind} again changed nothing.")
        if last is None or (status == 0 and not server):
            return None
        phase = PHASE.get(last.statement, "reading")
        return Kill("Neo4j" if server else "command", step.command.kind, phase, outcome)

    def _kill_midway(
        self, victim: Victim, step: Rehearsed, kill: Callable[[], None]
    ) -> Moment | None:
        """Return the last moment that the command reached before the kill, if that was made."""
        # Drawn by statement, or the many batches would leave few kills for the publishing.
        aim = self._chance.choice(sorted({m for m in step.moments if m.statement in PHASE}))
        to_pass = self._chance.randrange(step.moments.count(aim))
        delay = self._chance.uniform(0, LONGEST_DELAY)
        last, killed_at = None, 0.0
        for moment, reached_at in victim.moments():
            if reached_at <= killed_at:
                last = moment
            elif not last and moment == aim and (to_pass := to_pass - 1) < 0:
                time.sleep(delay)
                kill()
                last, killed_at = moment, time.time()
        return last

    def _outcome(self, step: Rehearsed, event: str) -> str:
        view = self._observer.view()
        from_old, from_new = differences(view, step.before), differences(view, step.after)
        if not from_new:
            return "new"
        # A plan records the open network's flows before it is published, whole or not at all.
        if not from_old or (from_old == {"flows"} and "flows" not in from_new):
            return "old"
        raise FaultError(
            f"{event} left a store that differs from the old one in {sorted(from_old)}, "
            f"and from the new one in {sorted(from_new)}."
        )

    def _complete(self, command: Command) -> list[Moment]:
        victim = Victim(command.arguments, self._log)
        moments = [moment for moment, _ in victim.moments()]
        if victim.process.exitcode:
            raise FaultError(f"{command.kind} failed: {self._output()}")
        if count := self._observer.leftovers():
            raise FaultError(f"{count} leftover nodes outlived a whole {command.kind}.")
        return moments

    def _check_message(self, status: int) -> None:
        """A command that had only clearing left to do succeeds."""
        output = self._output()
        clear = output.count("Error: ") == 1 and "Error: Lost the connection" in output
        if "traceback" in output.lower() or (status != 0 and not (status == 1 and clear)):
            raise FaultError(f"Without Neo4j, the command ended with status {status}: {output}")
        if self._home.password() in output:
            raise FaultError("A message shows the password.")

    def _finish(self, guests_alone: View) -> None:
        self._complete(Command("delete", ("delete", "--network", "town")))
        if differences(self._observer.view(), guests_alone) or self._observer.own_nodes():
            raise FaultError("With every network deleted, the store is not as it began.")
        for log in self._home.server_log.parent.iterdir():
            if self._home.password().encode() in log.read_bytes():
                raise FaultError(f"{log.name} shows the password.")

    def _output(self) -> str:
        return self._log.read_text(encoding="utf-8", errors="replace")
