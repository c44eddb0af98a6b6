"""What is unknown is never called true or false, and what is out of date says so."""

import pytest

import roadmaint
from support.commands import EXAMPLE, document, printed, run, write

pytestmark = pytest.mark.usefixtures("example_network")
WORKS = ("5-9", "7-8", "9-10", "10-11", "12-8")


def evaluated(folder, starts, *flags):
    rows = (f"{work},{start}" for work, start in zip(WORKS, starts, strict=True))
    return document("evaluate", write(folder / "starts.csv", "work_id,start", *rows), *flags)


def page(plan, folder):
    return roadmaint.write_report(plan, folder / "page.html").read_text(encoding="utf-8")


def test_a_schedule_that_was_given_is_not_called_optimal(tmp_path):
    evaluated(tmp_path, [1, 2, 3, 4, 5], "--name", "lawful")
    evaluated(tmp_path, [1, 2, 3, 4, 1], "--name", "crowded", "-V", 1)
    for plan, verdict, reason in (("lawful", None, "given"), ("crowded", False, "breaks rules")):
        (row,) = roadmaint.query("check-optimal", {"plan": plan})
        assert (row["optimal"], row["shortest_path"]) == (verdict, True)
        assert reason in row["reason"]


def test_a_pair_that_a_partial_graph_lacks_is_not_called_impossible(tmp_path):
    evaluated(tmp_path, [1, 2, 3, 4, 5], "-V", 2)
    (row,) = roadmaint.query("price-together", {"work_a": "5-9", "work_b": "7-8"})
    assert (row["possible"], row["price"]) == (None, None)
    assert "Only part" in row["reason"]


def test_the_page_counts_the_works_that_the_calendar_let_in(tmp_path):
    calendar = write(tmp_path / "calendar.csv", "stage,max_concurrent", "1,2")
    printed("plan", "-V", 1, "--calendar", calendar, "--name", "p")
    assert "up to 2 under way at once" in " ".join(page("p", tmp_path).split())


def test_a_plan_whose_works_were_replaced_says_so_everywhere(tmp_path):
    printed("plan", "-V", 2, "--name", "p")
    assert "✓ Proved" in page("p", tmp_path)
    printed("load", "--works", EXAMPLE / "works.csv")
    assert "✓ Proved" not in page("p", tmp_path)
    assert "Out of date" in page("p", tmp_path)
    assert "out of date" in printed("show", "p")
    assert "since replaced" in run("compare", "p", "p").err
    assert "since replaced" in roadmaint.query("check-optimal")[0]["reason"]
