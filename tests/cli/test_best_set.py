import pytest

import roadmaint
from support.commands import EXAMPLE, document, printed, refusal, run
from support.shared import shared


@pytest.fixture
def sioux_falls(no_networks):
    roadmaint.load(shared("data/tntp/SiouxFalls"), name="sf")


@pytest.mark.parametrize("size", [1, 2])
def test_the_methods_agree_on_nguyen_dupuis(no_networks, size):
    results = {}
    for method in ("enumerate", "so-relaxation", "milp"):
        roadmaint.load(EXAMPLE, name=method)  # so that none reads another's costs
        results[method] = document("best-set", "--network", method, "-V", size, "--method", method)
    assert [r["status"] for r in results.values()] == ["optimal", "optimal", "feasible"]
    for method, result in results.items():
        assert len(result["works"]) == size
        assert result["cost"] == pytest.approx(results["enumerate"]["cost"], rel=1e-6)
        true = roadmaint.assign(method, works=result["works"]).total_cost
        assert result["cost"] == pytest.approx(true, rel=1e-6)
        assert result["delay"] == pytest.approx(true - 77_193.03, abs=0.1)


@pytest.mark.parametrize("method", ["auto", "so-relaxation"])
def test_sioux_falls_is_settled_by_few_equilibria(sioux_falls, method):
    for size, best in [(3, ["1", "4", "33"]), (2, ["1", "4"]), (1, ["10"])]:
        result = document("best-set", "--all-links", "-V", size, "--method", method)
        assert (result["works"], result["status"]) == (best, "optimal")
        assert result["ue_solved"] + result["so_solved"] <= 3500


def test_a_hopeless_enumeration_says_so_and_keeps_to_its_limit(sioux_falls):
    outcome = run("best-set", "--all-links", "-V", 9, "--method", "enumerate", "--time-limit", 1)
    assert outcome.status == 0
    assert "costing them all would take" in outcome.err
    assert "Status: feasible" in outcome.out


def test_milp_refuses_a_network_with_too_many_paths(sioux_falls):
    assert "528 origin-destination pairs" in refusal(
        "best-set", "--all-links", "-V", 1, "--method", "milp"
    )


def test_top_ranks_the_runners_up_and_costs_are_kept(example_network):
    assert "no other allowed sets of 2" in printed("best-set", "-V", 2, "--top", 99)
    again = document("best-set", "-V", 2, "--top", 99)
    costs = [ranked["cost"] for ranked in again["ranking"]]
    assert (len(costs), costs) == (10, sorted(costs))
    assert again["ue_solved"] <= 1


def test_cutting_trips_off_needs_a_penalty(example_network):
    assert "--cut-off-penalty" in refusal("best-set", "--all-links", "-V", 18, status=3)
    result = document("best-set", "--all-links", "-V", 19, "--cut-off-penalty", 7)
    assert (result["cost"], result["ranking"][0]["lost_trips"]) == (14_000, 2000)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["-V", 6], "only 5 works"),
        (["-V", 0], "--max-concurrent"),
        (["-V", 1, "--top", 0], "--top"),
        (["-V", 1, "--segments", 10**6], "--segments"),
        (["-V", 1, "--method", "best"], "--method"),
        (["-V", 1, "--time-limit", "nan"], "--time-limit"),
    ],
)
def test_bad_flags_are_named(example_network, flags, cause):
    assert cause in refusal("best-set", *flags)
