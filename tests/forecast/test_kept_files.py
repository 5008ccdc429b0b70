"""Kept trajectories reach their folder with the warehouse, or not at all."""

import pandas as pd

from tests.support import run_agewise


def test_trajectories_appear_only_when_the_checks_pass(shared, tmp_path):
    def build(iterations):
        (tmp_path / "settings.toml").write_text(
            '[forecast]\ntrajectories = 20\ntrajectories_folder = "kept"\nmodels = ["agnostic"]\n'
            f"iterations = 20\nmax_iterations = {iterations}\n"
        )
        options = ("--only", "forecast", "--config", "settings.toml")
        return run_agewise("build", shared / "data" / "sweden", *options, cwd=tmp_path)

    failed = build(20)
    assert failed.returncode == 1
    assert "converge" in failed.stderr
    assert not list(tmp_path.rglob("*.parquet*"))

    assert build(16_000).returncode == 0
    assert [path.name for path in (tmp_path / "kept").iterdir()] == ["sweden.parquet"]
    assert pd.read_parquet(tmp_path / "kept" / "sweden.parquet").trajectory.max() == 20
