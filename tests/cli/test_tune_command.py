import json

import pytest

pytestmark = pytest.mark.solver
PATCH = 'frequency = "2.4 GHz"\nlayout = { kind = "linear", count = 1 }\nsimulation = { quality = "draft" }\n'


def test_a_missed_goal_does_not_count_for_the_exit_status(run, tmp_path):
    (tmp_path / "patch.toml").write_text(PATCH + "goal = { nulls = [{ theta = 60, depth_db = -30 }] }")
    done = run("tune", "patch.toml")
    assert done.returncode == 0, done.stderr
    assert all(word in done.stdout for word in ("\nTUNED", "before", "after", "FAIL"))


def test_a_match_out_of_reach_gives_the_best_patch_and_says_why(run, tmp_path):
    (tmp_path / "lossy.toml").write_text(PATCH + 'board = { loss_tangent = 0.15, thickness = "0.8 mm" }')
    done = run("tune", "lossy.toml", "--json")
    assert done.returncode == 1, done.stderr
    assert "feed is at the patch's edge" in done.stderr and "arrayproof tune" not in done.stderr
    tuning = json.loads(done.stdout)["tuning"]
    assert tuning["after"]["reflection_db"] == min(each["reflection_db"] for each in tuning["runs"])
