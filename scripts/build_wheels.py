"""Gathers ALT Workbench and all that it needs, as wheels, for a machine with no network."""

import argparse
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from packaging.metadata import parse_email
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

ROOT = Path(__file__).resolve().parent.parent
PIP = [sys.executable, "-m", "pip", "--quiet"]


def _manylinux(machine: str, newest_glibc: int) -> list[str]:
    tags = [f"manylinux_2_{minor}_{machine}" for minor in range(newest_glibc, 16, -1)]
    return [*tags, f"manylinux2014_{machine}"]


# Name: pip's platform tags, then sys_platform, platform_system and platform_machine.
PLATFORMS = {
    "windows": (["win_amd64"], "win32", "Windows", "AMD64"),
    "macos": (["macosx_14_0_arm64"], "darwin", "Darwin", "arm64"),
    "macos-intel": (["macosx_14_0_x86_64"], "darwin", "Darwin", "x86_64"),
    "linux": (_manylinux("x86_64", 34), "linux", "Linux", "x86_64"),
    "linux-arm": (_manylinux("aarch64", 39), "linux", "Linux", "aarch64"),
}


def markers_of(platform: str, python: str) -> dict[str, str]:
    _, sys_platform, system, machine = PLATFORMS[platform]
    return {
        "sys_platform": sys_platform,
        "os_name": "nt" if sys_platform == "win32" else "posix",
        "platform_system": system,
        "platform_machine": machine,
        "python_version": python,
        "python_full_version": f"{python}.0",
        "extra": "",
    }


def _requirements(wheel: Path) -> list[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        names = [n for n in archive.namelist() if n.endswith(".dist-info/METADATA")]
        metadata, _ = parse_email(archive.read(min(names, key=len)))
    return [Requirement(line) for line in metadata.get("requires_dist", [])]


def unmet(folder: Path, markers: dict[str, str]) -> list[str]:
    """What the wheels in the folder need on the target, and the folder lacks."""
    wheels = sorted(folder.glob("*.whl"))
    present = [parse_wheel_filename(wheel.name)[:2] for wheel in wheels]
    return sorted(
        {
            f"{need.name}{need.specifier}"
            for wheel in wheels
            for need in _requirements(wheel)
            if need.marker is None or need.marker.evaluate(markers)
            if not any(
                name == canonicalize_name(need.name) and version in need.specifier
                for name, version in present
            )
        }
    )


def build(platform: str, python: str) -> Path:
    folder = ROOT / "dist" / f"wheels-{platform}-{python}"
    shutil.rmtree(folder, ignore_errors=True)
    subprocess.run([*PIP, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
    target = [f"--python-version={python}", *(f"--platform={t}" for t in PLATFORMS[platform][0])]
    download = [*PIP, "download", "--only-binary=:all:", f"--dest={folder}", *target]
    # pip reads conditions such as "on Windows only" for this machine, not for the target.
    asked: list[str] = []
    while wanted := unmet(folder, markers_of(platform, python)):
        if wanted == asked:
            sys.exit(f"No wheels were found for {', '.join(wanted)}.")
        subprocess.run([*download, *wanted], check=True)
        asked = wanted
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(prog="launch.py wheels", description=__doc__)
    parser.add_argument("platform", choices=PLATFORMS, help="of the machine with no network")
    here = f"{sys.version_info.major}.{sys.version_info.minor}"
    parser.add_argument("--python", default=here, help=f"its version of Python; default {here}")
    options = parser.parse_args()
    folder = build(options.platform, options.python)
    print(f"Copy {folder.relative_to(ROOT)} to the other machine, and run there:")
    print(f"  python -m pip install --no-index --find-links {folder.name} alt-workbench")


if __name__ == "__main__":
    main()
