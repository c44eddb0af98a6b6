"""Moving a local store to another folder, as a user would."""

import pytest

from roadmaint.server import LocalServer
from support.commands import EXAMPLE, document, printed


@pytest.mark.slow
def test_a_restored_store_has_its_plans_and_costed_sets(tmp_path, monkeypatch):
    here, there, dump = tmp_path / "here", tmp_path / "there", tmp_path / "roads.dump"
    try:
        monkeypatch.setenv("ROADMAINT_HOME", str(here))
        printed("load", EXAMPLE)
        first = document("plan", "-V", 2, "--name", "first")
        listed = document("list")
        printed("db", "stop")
        printed("db", "backup", dump)

        monkeypatch.setenv("ROADMAINT_HOME", str(there))
        printed("db", "restore", dump)
        assert (document("list"), document("show", "first")) == (listed, first)
        again = document("plan", "-V", 2)
        assert again["stages"] == first["stages"]
        assert again["ue_solved"] == 0 < first["ue_solved"]
    finally:
        for home in (here, there):
            LocalServer(home).stop()
