import runpy
import zipfile
from pathlib import Path

script = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "build_wheels.py"))


def add_wheel(folder, name, version, *requirements):
    lines = [f"Name: {name}", *(f"Requires-Dist: {line}" for line in requirements)]
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"{name}-{version}.dist-info/METADATA", "\n".join(lines))


def test_what_is_missing_is_judged_for_the_target_and_not_for_this_machine(tmp_path):
    add_wheel(
        tmp_path,
        "program",
        "1.0",
        "Some-Library>=2",
        "console; platform_system == 'Windows'",
        "backport; python_version < '3.12'",
        "tester; extra == 'test'",
    )
    add_wheel(tmp_path, "some_library", "2.1")
    unmet, markers_of = script["unmet"], script["markers_of"]
    assert unmet(tmp_path, markers_of("windows", "3.13")) == ["console"]
    assert unmet(tmp_path, markers_of("linux", "3.11")) == ["backport"]
