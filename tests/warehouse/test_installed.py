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


def test_the_demo_runs_from_a_wheel_and_writes_nothing_into_it(wheel_site, tmp_path):
    before = files(wheel_site)
    environment = {
        **os.environ,
        "PYTHONPATH": str(wheel_site),
        "PYTHONDONTWRITEBYTECODE": "1",
        "XDG_CACHE_HOME": str(tmp_path),
    }
    where = "from agewise.warehouse.project import PROJECT; print(PROJECT)"
    assert python("-c", where, cwd=tmp_path, env=environment).startswith(str(wheel_site))
    output = python(
        wheel_site / "bin" / "agewise", "demo", "--only", "ageing", cwd=tmp_path, env=environment
    )
    assert "FICTIONAL" in output and "Avaloria" in output
    assert files(wheel_site) == before


def test_a_git_url_installs_the_whole_project(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this copy of the project is not a git checkout")
    installed = install(f"git+{ROOT.as_uri()}", tmp_path / "site")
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
