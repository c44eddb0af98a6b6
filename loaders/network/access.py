"""Which vehicles the `allowed_uses` of a link or a turn admit."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Masks
from roadmaint.model.network import EVERYONE, Network
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote, quoted

_USE_GROUPS = Schema("use groups", {"use_group": "", "uses": ""}, ("use_group", "uses"), ())
_USE_DEFINITIONS = Schema("uses", {"use": "", "mode_id": ""}, ("use",), ())
_ALL_MOTORS = "all,auto,drive,vehicle,motor_vehicle"
_CARS = f"{_ALL_MOTORS},car,sov"
_ALL = {"", "all", "alltraffic", "traffic", "allvehicle", "vehicle"}
_NEGATED = re.compile(r"(?:^|[,;| ])(?:[-!~^]|(?:no|not|non|except|excluding|but)[ _-]) *\w", re.I)
_NOT_ASSIGNED = "walk,foot,pedestrian,bike,bicycle,transit,bus,rail,none"


def plain(name: str) -> str:
    """Without its case or spacing. Signs that tell classes apart stay, as in HOV2+."""
    return re.sub(r"[^\w<>+]|_", "", name.casefold())


def stem(name: str) -> str:
    """What is the same in two spellings of a class: Trucks and truck."""
    return re.sub("(?<=..)(?:(?<=s)es|(?<![su])s)$", "", re.sub("(?<=..)ies$", "y", plain(name)))


def uses_in(text: str, whole: set[str] | frozenset[str] = frozenset()) -> set[str]:
    """The stems in a list. Those in `whole` may have spaces in them."""
    parts = re.split(r"[,;|]", text)
    words = (w for p in parts for w in ([p] if stem(p) in whole else re.findall(r"[\w+]+", p)))
    return set(map(stem, words))


def classes_named(text: str, network: Network) -> tuple[str, ...]:
    """Under `closed_to`. None for a text that means all. Raises ValueError with the reason."""
    names = {stem(each.name): each.name for each in network.classes}
    if stem(text) in _ALL - names.keys():
        return ()
    named = uses_in(text, set(names))
    if named - names.keys() or not named or _NEGATED.search(text):
        has = (
            f"its classes are {quoted(list(names.values()))}" if names else "load it with --classes"
        )
        raise ValueError(f"closed_to {quote(text)} is no class of the network; {has}")
    return tuple(sorted(names[each] for each in named))


class Access:
    """A blank admits all. Without classes, the one class is cars."""

    def __init__(
        self,
        classes: Mapping[str, str],
        groups: Path | None,
        definitions: Path | None,
        options: LoadOptions,
    ) -> None:
        """`classes` gives each one's letter, if it has one."""
        self._classes, self._options = classes, options
        self._files, self._names = (groups, definitions), set(map(stem, classes))

    def barred(self, table: Table, notes: Notes) -> Masks:
        """By row."""
        masks = np.zeros(len(table), dtype=np.int64)
        listed = [text for text in table.distinct("allowed_uses") if text]
        is_modes = table.headings.get("allowed_uses", "").lower() == "modes"
        if not listed or (is_modes and len(table.distinct("allowed_uses")) == 1):
            return masks
        table.reject(
            table.where("allowed_uses", lambda text: bool(self._classes and _NEGATED.search(text))),
            lambda row: (
                f"allowed_uses {quote(table.cell('allowed_uses', row))} says who may not; list "
                "those who may"
            ),
        )
        table.problems.check()
        groups = self._pairs(self._files[0], _USE_GROUPS, "use_group", "uses")
        defined = self._pairs(self._files[1], _USE_DEFINITIONS, "use", "mode_id")
        words = self._words(groups)
        letters = self._letters(listed, words, defined, is_modes=is_modes)
        for at, (own, signs) in enumerate(zip(words, letters, strict=True)):
            shut = {t for t in listed if not (uses_in(t, self._names) & own or signs & set(t))}
            masks |= table.where("allowed_uses", shut.__contains__).astype(np.int64) << at
        if self._classes and not any(letters):
            known = uses_in(_NOT_ASSIGNED).union(groups, defined, *words)
            if strange := sorted(uses_in(",".join(listed), self._names) - known):
                notes.warnings.append(
                    f"{table.path}: allowed_uses names {quoted(strange)}, which admit no class. "
                    "If they admit all, give them to --car-uses."
                )
        return np.where(masks == 2 ** len(words) - 1, EVERYONE, masks)

    def of_links(self, table: Table, notes: Notes) -> Masks:
        masks, who = self.barred(table, notes), "any class" if self._classes else "cars"
        if (shut := masks == EVERYONE).any():
            uses = quoted(
                sorted({table.cell("allowed_uses", r) for r in np.flatnonzero(shut).tolist()})
            )
            if shut.all():
                raise InputError(
                    f"{table.path}: no link allows {who}, only {uses}; give --car-uses"
                )
            notes.assumptions.append(
                f"Left out as closed to {who}: {counted(int(shut.sum()), 'link')} "
                f"for {uses} (--car-uses)."
            )
        for at, name in enumerate(self._classes):
            if count := int((masks[~shut] >> at & 1).sum()):
                notes.assumptions.append(f"Closed to {quote(name)}: {counted(count, 'link')}.")
        return masks

    def _pairs(self, path: Path | None, schema: Schema, name: str, other: str) -> dict[str, str]:
        if path is None:
            return {}
        table = read_source(path, schema, self._options, Notes()).table
        return dict(zip(map(stem, table.texts(name)), table.texts(other), strict=True))

    def _words(self, groups: Mapping[str, str]) -> list[set[str]]:
        """By class: those that admit it. So does a group that holds it, or holds such a group."""
        told = self._options.car_uses
        general = uses_in(told or _ALL_MOTORS) - self._names - (set() if told else set(groups))
        found = [{stem(name), *general} for name in self._classes] or [uses_in(told or _CARS)]
        for own in found:
            while more := {g for g in groups if uses_in(groups[g], self._names) & own} - own:
                own |= more
        return found

    def _letters(
        self,
        listed: list[str],
        words: list[set[str]],
        defined: Mapping[str, str],
        *,
        is_modes: bool,
    ) -> list[set[str]]:
        """By class. AequilibraE runs the letters of a link's modes together, and tells c from C."""
        told, none = self._options.car_uses, [set[str]() for _ in words]
        if not all(text.isalpha() and len(set(text)) == len(text) for text in listed):
            return none
        if told and not self._classes and all(len(use) == 1 for use in words[0]):
            return [set(told) - set(", ")]
        if any(len(text) > 1 and stem(text) in own for text in listed for own in words):
            return none
        if self._classes:
            return [set(own or defined.get(stem(name), "")) for name, own in self._classes.items()]
        if defined:
            return [{letter for use, letter in defined.items() if use in words[0]}]
        return [{"c"}] if is_modes and not told else none
