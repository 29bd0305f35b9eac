"""The project as it is installed: from a wheel, from git, by the demo, and by a printed unit."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.rig.node import Node, sk6812
from tests.rig.packets import Console


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture
def clone(pi, request, tmp_path, monkeypatch):
    """A repository of the files that git tracks or would track, with pip held to local wheels."""
    root, copy = request.config.rootpath, tmp_path / "clone"
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=root).splitlines():
        if (root / name).exists():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(root / name, copy / name)
    run("git", "init", "-q", cwd=copy)
    run("git", "add", ".", cwd=copy)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
        "commit",
        "-qm.",
        cwd=copy,
    )
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", os.environ["SK6812_WHEELS"])
    return copy


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_node_runs(pi, clone, tmp_path, source):
    target = f"git+file://{clone}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", clone)
        (target,) = (tmp_path / "dist").glob("sk6812-*.whl")
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "env")
    programs = tmp_path / "env/bin"
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        programs / "python",
        "install",
        "--no-compile",
        target,
    )
    shutil.rmtree(clone)
    run(programs / "sk6812", "init", "--pixels", "1", "--output", "pwm:18", cwd=tmp_path)
    assert "rpi-ws281x" in subprocess.getoutput(f"{programs}/sk6812 run {tmp_path}/sk6812.toml")
    text = (tmp_path / "sk6812.toml").read_text().replace('output = "pwm:18"', 'output = "spi"')
    wire = pi.wire()
    with Node(tmp_path, text, command=[programs / "sk6812"]), Console().showing([255, 0, 0]):
        wire.wait([0, 255, 0])
        fetch = "import sys, urllib.request as u; print(u.urlopen(sys.argv[1]).read().decode())"
        page = run(sys.executable, "-c", fetch, "http://127.0.0.1:6812/", env={})
        assert "<title>" in page


def test_the_demo_draws_what_it_sends(clone):
    shown = run(clone / "scripts/demo", "--seconds", "3")
    live = [line for line in shown.splitlines() if "sACN" in line and "█" in line]
    assert len(set(re.findall(r"38;2;[\d;]+", live[-1]))) > 10
    assert len(set(live)) > 1
    assert "http://127.0.0.1:6812/" in shown


def test_the_unit_starts_this_installation_without_root():
    unit = dict(re.findall(r"^(\w+)=(.*)$", sk6812("unit").stdout, re.MULTILINE))
    assert (unit["User"], unit["SupplementaryGroups"]) == ("sk6812", "spi gpio video")
    assert unit["ExecReload"] == "/bin/sh -c 'kill -HUP $MAINPID'"
    assert "SIGHUP" in run(*shlex.split(unit["ExecStart"]), "--help")
    assert "User=root" in sk6812("unit", "--root").stdout
