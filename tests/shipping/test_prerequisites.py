import importlib.util
import os
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

from altgui import prerequisites

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks these")


@pytest.fixture
def no_display(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)


def test_a_missing_library_is_named_with_the_command_that_installs_it(monkeypatch, no_display):
    monkeypatch.setattr(prerequisites, "_loads", lambda name: "cursor" not in name)
    assert "sudo apt-get install libxcb-cursor0\n" in prerequisites.obstacle(window=True)
    assert prerequisites.obstacle(window=False) == ""


def test_a_display_that_does_not_answer_is_named(monkeypatch, no_display):
    monkeypatch.setattr(prerequisites, "_loads", lambda _: True)
    assert "DISPLAY is not set" in prerequisites.obstacle(window=True)
    monkeypatch.setenv("DISPLAY", "no display at all")  # no colon, so nothing is dialled
    assert "'no display at all' does not answer" in prerequisites.obstacle(window=True)


def test_with_no_display_the_program_explains_in_place_of_aborting(no_display):
    run = subprocess.run(
        [sys.executable, ROOT / "main.py"], capture_output=True, text=True, env=os.environ
    )
    assert run.returncode == 1
    assert "altgui --report" in run.stderr or "apt-get install" in run.stderr


def test_the_launcher_needs_only_the_standard_library():
    code = "import sys; sys.path[:0] = ['scripts', '.']; import launch, altgui.prerequisites"
    assert subprocess.run([sys.executable, "-I", "-S", "-c", code], cwd=ROOT).returncode == 0


@pytest.mark.parametrize("root", [True, False])
def test_as_root_the_launcher_installs_what_is_missing(monkeypatch, root):
    spec = importlib.util.spec_from_file_location("launch", ROOT / "scripts" / "launch.py")
    launch = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(launch)
    installed = []
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(launch, "can_install_packages", lambda: root)
    monkeypatch.setattr(launch, "install_packages", installed.extend)
    monkeypatch.setattr(
        prerequisites, "_loads", lambda name: name != "libEGL.so.1" or "libegl1" in installed
    )
    with nullcontext() if root else pytest.raises(SystemExit, match="apt-get install libegl1"):
        launch.prepare_system(window=False)
    assert ("libegl1" in installed) == root
