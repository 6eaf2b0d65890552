"""Sets up ALT Workbench in .venv, then starts it. Needs only Python 3.11 or later.

python scripts/launch.py [FILE]        open the window
python scripts/launch.py test [ARGS]   run the tests; ARGS go to pytest
python scripts/launch.py lint          run ruff, mypy and import-linter
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
LINTERS = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])


def program(environment: Path, name: str) -> str:
    return str(environment / ("Scripts" if os.name == "nt" else "bin") / name)


def can_install_packages() -> bool:
    return sys.platform == "linux" and os.geteuid() == 0 and bool(shutil.which("apt-get"))


def install_packages(packages: "list[str]") -> None:
    print(f"Installing system packages: {' '.join(packages)}", flush=True)
    quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["apt-get", "-qq", "update"], env=quiet, check=False)
    command = ["apt-get", "-qq", "install", "-y", "--no-install-recommends", *packages]
    subprocess.run(command, env=quiet, check=False)


def prepare_system(window: bool) -> None:
    sys.path.insert(0, str(ROOT))
    from altgui import prerequisites

    missing = prerequisites.missing_libraries(window)
    if missing and can_install_packages():
        install_packages([*missing.values(), "fonts-dejavu-core"])
    obstacle = prerequisites.obstacle(window)
    if obstacle:
        sys.exit(obstacle)


def create_environment(environment: Path) -> None:
    command = [sys.executable, "-m", "venv", "--clear", str(environment)]
    if subprocess.run(command).returncode == 0:
        return
    # Debian ships Python without the part that makes environments.
    package = f"python3.{sys.version_info.minor}-venv"
    if can_install_packages():
        install_packages([package])
        if subprocess.run(command).returncode == 0:
            return
    sys.exit(f"Could not create {environment}. On Debian or Ubuntu: sudo apt-get install {package}")


def prepare_environment(extras: str) -> None:
    """Install once, and again when the dependencies change or the folder has moved."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}.txt"
    python = program(ENVIRONMENT, "python")
    if not shutil.which(python) or subprocess.run([python, "-c", "import pip"]).returncode:
        print(f"Creating {ENVIRONMENT}", flush=True)
        create_environment(ENVIRONMENT)
    if stamp.is_file() and stamp.read_text(encoding="ascii") == state:
        return
    print("Installing ALT Workbench and its libraries. This takes a minute, once.", flush=True)
    command = [python, "-m", "pip", "install", "--quiet", "--editable", f".{extras}"]
    if subprocess.run(command, cwd=ROOT).returncode:
        sys.exit("The installation failed: see above. With no network, follow docs/install.md.")
    stamp.write_text(state, encoding="ascii")


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what an old Python meets first)
        sys.exit(f"ALT Workbench needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    task, python = arguments[0] if arguments else "", program(ENVIRONMENT, "python")
    if task in ("-h", "--help"):
        print(__doc__)
        return 0
    if task not in ("test", "lint"):
        prepare_system(window=task != "--report")
        prepare_environment("")
        return subprocess.run([python, str(ROOT / "main.py"), *arguments]).returncode
    prepare_system(window=False)
    prepare_environment("[test,lint]")
    if task == "test":
        commands = [[python, "-m", "pytest", *arguments[1:]]]
    else:
        commands = [[program(ENVIRONMENT, name), *rest] for name, *rest in LINTERS]
    failures = [subprocess.run(command, cwd=ROOT).returncode for command in commands]
    return next(filter(None, failures), 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
