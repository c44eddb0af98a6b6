"""Errors carry their facts, so that no caller need read a message."""

import copy
import pickle

import pytest

import roadmaint
from roadmaint import errors
from roadmaint.errors import InputError, NameTakenError, NotFoundError, OptionError
from roadmaint.report.dashboard import create_app
from support.commands import EXAMPLE

SAMPLES = [
    errors.RoadmaintError("It failed."),
    errors.NoScheduleError("It failed."),
    NotFoundError("It failed.", kind="work", name="A"),
    NameTakenError("It failed.", kind="plan", name="spring"),
    OptionError("It failed.", option="crews", value=-1),
]


@pytest.mark.parametrize("error", SAMPLES, ids=lambda error: type(error).__name__)
def test_an_error_survives_pickling_and_copying(error):
    for again in (pickle.loads(pickle.dumps(error)), copy.copy(error)):
        assert (type(again), str(again), vars(again)) == (type(error), "It failed.", vars(error))


def test_absent_and_taken_names_are_told_by_class(example_network):
    for kind, ask in {
        "plan": lambda: roadmaint.show("absent"),
        "network": lambda: roadmaint.assign("absent"),
        "query": lambda: roadmaint.query("absent"),
    }.items():
        with pytest.raises(NotFoundError) as absent:
            ask()
        assert (absent.value.kind, absent.value.name) == (kind, "absent")
        assert absent.value.exit_status == 2
    with pytest.raises(NameTakenError) as taken:
        roadmaint.load(EXAMPLE, name="nd")
    assert (taken.value.kind, taken.value.name, taken.value.exit_status) == ("network", "nd", 2)
    with pytest.raises(OptionError) as wrong:
        roadmaint.query("trips-from", {"origin": "99"})
    assert (wrong.value.option, wrong.value.value) == ("origin", "99")


@pytest.mark.parametrize(
    ("error", "status"),
    [(NotFoundError("Gone.", "plan", "p"), 404), (InputError("There is no sense in that."), 400)],
)
def test_the_dashboard_goes_by_class_and_not_by_wording(error, status):
    def connect():
        raise error

    answer = create_app(connect).test_client().get("/api/plans")
    assert (answer.status_code, answer.json) == (status, {"error": str(error)})
