import json
import os
import subprocess
import sys
from dataclasses import fields

from roadmaint.loaders import LoadOptions
from support.commands import EXAMPLE, document, printed, refusal, write

CHECK = """
import sys
from roadmaint.cli.main import main
try:
    main(["load", sys.argv[1], "--check", "--json"])
finally:
    print(*sys.modules, file=sys.stderr)
"""


def test_a_check_starts_no_server_and_imports_no_unneeded_reader(tmp_path):
    home = tmp_path / "home"
    environment = {key: value for key, value in os.environ.items() if "NEO4J" not in key}
    done = subprocess.run(
        [sys.executable, "-c", CHECK, str(EXAMPLE)],
        env=environment | {"ROADMAINT_HOME": str(home)},
        capture_output=True,
        text=True,
    )
    assert json.loads(done.stdout)["stored"] is False
    assert not home.exists()
    assert not {"h5py", "openpyxl"} & set(done.stderr.split())


def test_every_option_of_the_loaders_has_a_flag():
    text = printed("load", "--help")
    assert all(f"--{field.name.replace('_', '-')}" in text for field in fields(LoadOptions))


def test_the_flag_that_a_refusal_names_mends_it(tmp_path):
    header = "from_node_id,to_node_id,directed,length,free_speed,capacity"
    write(tmp_path / "link.csv", header, "1,2,false,800,30,900")
    write(tmp_path / "config.csv", "long_length,speed", "mile,mph")
    write(tmp_path / "demand.csv", "o_zone_id,d_zone_id,volume", "2,1,5")
    assert "--length-unit feet" in refusal("load", tmp_path, "--check")
    loaded = document("load", tmp_path, "--check", "--length-unit", "feet")
    assert (loaded["links"], loaded["trips"]) == (2, 5)
    assert "lengths in feet" in " ".join(loaded["assumptions"])
    assert " 5 trips in 1 pair" in printed("load", tmp_path, "--check", "--length-unit", "feet")


def test_replacing_a_network_says_that_its_works_are_gone(example_network):
    loaded = document("load", EXAMPLE / "links.csv", "--name", "nd", "--replace")
    assert loaded["works"] == 0
    assert any("had 5 works" in warning for warning in loaded["warnings"])


def test_a_check_warns_of_a_work_that_plan_would_refuse(tmp_path):
    works = write(tmp_path / "works.csv", "work_id,from_node,to_node", "A,1,5", "A,1,12", "B,7,8")
    (warning,) = document("load", EXAMPLE, "--works", works, "--check")["warnings"]
    assert "A" in warning
    assert "--cut-off-penalty" in warning


def test_load_ends_with_what_it_understood_and_lists_the_trips_left_out(no_networks, tmp_path):
    demand = write(tmp_path / "demand.csv", "origin,destination,trips", "1,2,90", "2,1,10")
    works = write(tmp_path / "works.csv", "Ref,From,To,Duration (days)", "RW-7,5,9,10")
    lost = tmp_path / "lost.csv"
    said = printed("load", EXAMPLE, "--demand", demand, "--works", works, "--omit-unroutable", lost)
    assert said.endswith("  RW-7 closes 5 → 9 for 10 days.\n")
    assert lost.read_text(encoding="utf-8-sig").split() == ["origin,destination,trips", "2,1,10.0"]
    for days, stages in ((7, 2), (1, 10), (14, 1)):
        plan = document("plan", "-V", 1, "--start", "2027-03-01", "--stage-days", days)
        assert len(plan["stages"]) == stages
    (row,) = document("query", "MATCH (s:RoadmaintStore) RETURN s.format AS format")["rows"]
    assert row["format"] >= 2  # another test may have raised the shared store's further
