import re
import signal
from pathlib import Path

import pytest

import roadmaint
from support.commands import EXAMPLE, write
from support.shared import shared

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


class CtrlC(roadmaint.Progress):
    """Presses it once, when the first schedule is in hand and the real work has begun."""

    pressed = False

    def step(self, task, done, total):
        if (
            task != "Costing a first schedule"
            and signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            self.pressed = True
            signal.raise_signal(signal.SIGINT)


@pytest.fixture
def usual_ctrl_c():
    """A test run in the background inherits an ignored Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_stores_a_whole_schedule(no_networks, usual_ctrl_c):
    roadmaint.load(shared("data/tntp/SiouxFalls"), works=shared("cases/siouxfalls-20.csv"))
    keyboard = CtrlC()
    plan = roadmaint.plan(max_concurrent=5, name="cut short", progress=keyboard)
    assert keyboard.pressed
    assert (plan.status, len(plan.starts)) == ("feasible", 20)
    assert roadmaint.show("cut short") == plan
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_each_stage_costs_what_assign_says(example_network):
    plan = roadmaint.plan(max_concurrent=2, workers=3)
    opened = roadmaint.assign()
    for stage in plan.stages:
        alone = roadmaint.assign(works=stage.works)
        assert stage.cost == pytest.approx(alone.total_cost, rel=1e-6)
        assert stage.delay == pytest.approx(alone.total_cost - opened.total_cost, rel=1e-4)
        assert stage.shifts
        for shift in stage.shifts:
            change = alone.flows[shift.link] - opened.flows[shift.link]
            assert shift.flow_change == pytest.approx(change, abs=0.1)


def test_a_stages_delay_is_against_the_open_network_at_its_own_demand(example_network, tmp_path):
    rows = ("1,,0", "2,0.5,", "3,0.5,", "4,0.5,")
    calendar = write(tmp_path / "calendar.csv", "stage,demand_factor,max_concurrent", *rows)
    plan = roadmaint.plan(max_concurrent=2, calendar=calendar)
    roadmaint.load(EXAMPLE, name="quiet", demand_factor=0.5)
    assert (plan.stages[0].works, len(plan.stages)) == ((), 4)
    quiet = roadmaint.plan("quiet", max_concurrent=2)
    assert plan.total_delay == pytest.approx(quiet.total_delay, rel=1e-4)


def test_the_documented_example_runs(no_networks, tmp_path, monkeypatch, capsys):
    (tmp_path / "city").mkdir()
    for file in EXAMPLE.glob("*.csv"):
        (tmp_path / "city" / file.name).write_bytes(file.read_bytes())
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL):
        exec(code, names)
    assert "optimal" in capsys.readouterr().out


@pytest.mark.parametrize("name", roadmaint.__all__)
def test_each_public_name_exists_and_is_documented(name):
    assert getattr(roadmaint, name).__doc__
    assert re.search(rf"`{name}\b", PAGE.read_text(encoding="utf-8"))
