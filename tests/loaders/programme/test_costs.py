import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import load_costs
from support.networks import work


@pytest.fixture
def costs(tmp_path):
    def costs(rows, *ids):
        path = tmp_path / "costs.csv"
        path.write_text("works,cost\n" + rows)
        return load_costs(path, [work(name, 0) for name in ids])

    return costs


def test_ids_may_hold_plus_and_minus(costs):
    assert costs(",5\n9-10,6\nkm 1+200 + 9-10,7\nC+++9-10,8", "9-10", "km 1+200", "C++") == {
        frozenset(): 5,
        frozenset({"9-10"}): 6,
        frozenset({"9-10", "km 1+200"}): 7,
        frozenset({"9-10", "C++"}): 8,
    }


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("A+Z,1", "line 2: 'A+Z' names an unknown work, 'Z'"),
        ("A+B,1", "may mean 'A' and 'B', or 'A+B'"),
        ("A+C,1\nC+A,2", "line 3: the set 'C+A' has another cost on line 2"),
        ("C+C,1", "names a work twice"),
        ("A,", "cost is blank"),
    ],
)
def test_bad_costs_are_refused(costs, rows, expected):
    with pytest.raises(InputError) as caught:
        costs(rows, "A", "B", "C", "A+B")
    assert expected in str(caught.value)
