"""One programme in many spellings: each gives the clean file's works, or names the cell."""

import csv
import random
from dataclasses import replace
from datetime import date, timedelta

import openpyxl
import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import load_works
from roadmaint.model.works import Restriction, Work
from support.networks import grid

NETWORK = grid(1, side=4)


def programme(rng):
    return [
        Work(
            f"RW-{n}",
            (Restriction(rng.randrange(48), rng.choice([0.0, 0.25, 0.5, 0.75])),),
            duration=(weeks := rng.randint(1, 6)),
            duration_days=7.0 * weeks,
            cost=500.0 * rng.randint(1, 90),
            earliest_start=date(2027, 1, 1) + timedelta(rng.randrange(300)),
            after=tuple(f"RW-{k}" for k in range(n) if rng.random() < 0.3),
        )
        for n in range(rng.randint(1, 5))
    ]


def left(work):
    return work.restrictions[0].capacity_factor


def link(work):
    return work.restrictions[0].link


def end(side):
    return lambda work: NETWORK.nodes.ids[getattr(NETWORK.links, side)[link(work)]]


# Each way to give a field is some columns, each a heading and how it spells a work.
WAYS = [
    [[(heading, lambda w: w.id)] for heading in ("work_id", "Ref", "Job no.", "Works reference")],
    [
        [("Link", lambda w: link(w) + 1)],
        [("From node", end("tail")), ("To node", end("head"))],
        [("A", end("tail")), ("B", end("head"))],
    ],
    [
        [("capacity_factor", left)],
        [("capacity_f", left)],
        [("Capacity left (%)", lambda w: 100 * left(w))],
        [("Capacity reduction", lambda w: f"{1 - left(w):.0%}")],
        [("% capacity lost", lambda w: round(100 - 100 * left(w)))],
        [("Closure", lambda w: f"{left(w):.0%} left" if left(w) else "Road closed")],
        [("Capacity", left)],
    ],
    [
        [("Duration (weeks)", lambda w: w.duration)],
        [("duration_days", lambda w: 7 * w.duration)],
        [("Duration (calendar days)", lambda w: 7 * w.duration)],
        [("Duration", lambda w: f"{w.duration} wks")],
        [("Time on site", lambda w: w.duration)],
    ],
    [
        [("cost", lambda w: w.cost)],
        [("Cost (£)", lambda w: f"{w.cost:,.0f}")],
        [("Estimated cost", lambda w: f"${w.cost:,.2f}")],
        [("Cost (£k)", lambda w: w.cost / 1000)],
        [("Cost", lambda w: f"{w.cost:,.0f} €".replace(",", "."))],
    ],
    [
        [("earliest_start", lambda w: w.earliest_start)],
        [("Not before", lambda w: f"{w.earliest_start:%d/%m/%Y}")],
        [("Earliest start", lambda w: f"{w.earliest_start:%m/%d/%y}")],
        [("Earliest date", lambda w: f"{w.earliest_start:%a %d %b %Y}")],
    ],
    [
        [("after", lambda w: ";".join(w.after))],
        [("Dependencies", lambda w: " & ".join(w.after) or "none")],
        [("Predecessor(s)", lambda w: " and ".join(w.after) or "-")],
    ],
    [[], [("Contractor", lambda w: "Own crew")], [("Last updated", lambda w: "2026-11-30")]],
]


def spelt(rng, works):
    columns = [column for ways in WAYS for column in rng.choice(ways)]
    rng.shuffle(columns)
    headings = [rng.choice([str, str.upper, str.lower])(heading) for heading, _ in columns]
    rows = [headings, *([cell(work) for _, cell in columns] for work in works)]
    if rng.random() < 0.3:  # units on a row of their own
        split = [heading.partition(" (") for heading in headings]
        rows[:1] = [part[0] for part in split], [part[2] and f"({part[2]}" for part in split]
    if rng.random() < 0.3:
        rows.append(["Total", *[""] * (len(columns) - 1)])
    return [["Spring programme"], []] * rng.randint(0, 1) + rows


def saved(rng, rows, folder):
    if rng.random() < 0.3:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(folder / "works.xlsx")
        return folder / "works.xlsx"
    with (folder / "works.csv").open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=rng.choice(",;\t")).writerows(rows)
    return folder / "works.csv"


@pytest.mark.parametrize("batch", range(5))
def test_a_spelling_gives_the_same_works_or_a_refusal_that_names_its_cell(batch, tmp_path):
    read = 0
    for seed in range(60 * batch, 60 * batch + 60):
        rng = random.Random(seed)
        rows = spelt(rng, works := programme(rng))
        try:
            found = load_works(saved(rng, rows, tmp_path), NETWORK).works
        except InputError as error:
            message = str(error)
        else:
            assert [replace(work, duration_text=None) for work in found] == works, (seed, rows)
            read += 1
            continue
        texts = [str(cell) for row in rows for cell in row]
        assert ", line " in message or ", row " in message, (seed, message)
        assert any(repr(text) in message for text in texts if text), (seed, message)
    assert read > 25
