"""agewise runs when installed, away from the checkout."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT


def python(*arguments, **options):
    result = subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, **options
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def install(source, site):
    python(
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        "--no-compile",
        "--target",
        site,
        source,
    )
    return files(site)


def files(site):
    return {path.relative_to(site) for path in site.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def wheel_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    python("-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    install(next(folder.glob("*.whl")), folder / "site")
    return folder / "site"


def check_it_runs(site, folder, *inputs):
    """The demo if there are no inputs. Nothing may be written into the installation."""
    before = files(site)
    environment = {
        **os.environ,
        "PYTHONPATH": str(site),
        "PYTHONDONTWRITEBYTECODE": "1",
        "XDG_CACHE_HOME": str(folder),
    }
    where = "from agewise.warehouse.dbt.project import PROJECT; print(PROJECT)"
    assert python("-c", where, cwd=folder, env=environment).startswith(str(site))
    agewise = site / "bin" / "agewise"
    arguments = (
        ["build", *inputs, "--only", "mortality"] if inputs else ["demo", "--only", "ageing"]
    )
    output = python(agewise, *arguments, cwd=folder, env=environment)
    if inputs:
        query = "select distinct location_name, pool from marts.mortality_forecast"
        output = python(agewise, "sql", query, "--format", "csv", cwd=folder, env=environment)
    assert files(site) == before
    return output


def test_the_demo_runs_from_a_wheel(wheel_site, tmp_path):
    output = check_it_runs(wheel_site, tmp_path)
    assert "FICTIONAL" in output and "Avaloria" in output


@pytest.fixture(scope="module")
def git_site(tmp_path_factory):
    if not (ROOT / ".git").exists():
        pytest.skip("this copy of the project is not a git checkout")
    site = tmp_path_factory.mktemp("git") / "site"
    install(f"git+{ROOT.as_uri()}", site)
    return site


def test_real_data_builds_from_a_git_url(git_site, shared, tmp_path):
    assert "Sweden,stored" in check_it_runs(git_site, tmp_path, shared / "data" / "sweden")


def test_a_git_url_installs_the_whole_project(git_site):
    installed = files(git_site)
    committed = subprocess.run(
        ["git", "ls-tree", "-r", "--name-only", "HEAD"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    folders = ("models/", "macros/", "seeds/", "profiles.yml", "dbt_project.yml")
    expected = {
        f"agewise/dbt/{name}" for name in committed.stdout.split() if name.startswith(folders)
    }
    expected |= {
        name.removeprefix("python/")
        for name in committed.stdout.split()
        if name.startswith("python/")
    }
    assert expected <= {path.as_posix() for path in installed}
