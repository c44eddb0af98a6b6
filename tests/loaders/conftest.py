import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import LoadOptions, load_city

FILES = {
    # Links c and d are parallel, and only 1-2 runs both ways.
    "links": "link_id,from_node,to_node,capacity,free_flow_time\n"
    "a,1,2,900,7.5\nb,2,1,900,7.5\nc,2,3,700,8\nd,2,3,500,9\ne,1,3,400,20\n",
    "demand": "origin,destination,trips\n1,3,400\n2,1,50\n",
}
GMNS_FILES = ("config", "geometry", "use_group")


@pytest.fixture
def load(tmp_path):
    """Load a small city. A keyword replaces a file's content, or else sets an option."""

    def load(**given):
        files = FILES | {
            n: given.pop(n) for n in (*FILES, "nodes", "works", *GMNS_FILES) if n in given
        }
        for name, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / f"{name}.csv").write_bytes(data)
        return load_city(tmp_path, options=LoadOptions(**given))

    return load


@pytest.fixture
def refusal(load):
    """The message with which `load` refuses its arguments."""

    def refusal(**given):
        with pytest.raises(InputError) as caught:
            load(**given)
        return str(caught.value)

    return refusal
