# For PyInstaller, through `python scripts/launch.py freeze`. Two programs share one set of libraries.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

root = Path(SPECPATH).parent
work = Path(workpath).parent
icon = {"win32": "alt-workbench.ico", "darwin": "alt-workbench.icns"}.get(sys.platform)
icon = icon and str(work / icon)

command_line = work / "altcore_main.py"
command_line.write_text("from altcore.cli import main\nmain()\n", encoding="utf-8")
sys.path.insert(0, str(root))
analysis = Analysis(
    [str(root / "main.py"), str(command_line)],
    pathex=[str(root)],
    datas=[
        (str(root / "resources"), "altcore/_bundled/resources"),
        (str(root / "docs"), "altcore/_bundled/docs"),
        (str(root / "altcore/reading/vocabulary/*.toml"), "altcore/reading/vocabulary"),
    ],
    # Some are imported by name.
    hiddenimports=collect_submodules("altcore") + collect_submodules("altgui"),
    excludes=["tkinter", "PySide6.QtNetwork", "pyqtgraph.examples", "pyqtgraph.opengl"],
)
modules = PYZ(analysis.pure)

sys.path.insert(0, SPECPATH)
import licences

licences.write_notices(
    work / licences.NAME,
    [name for name, *_ in analysis.pure],
    [source for _, source, *_ in analysis.binaries],
)
analysis.datas.append((licences.NAME, str(work / licences.NAME), "DATA"))


def executable(name, without, console):
    scripts = [script for script in analysis.scripts if script[0] != without]
    return EXE(
        modules, scripts, name=name, console=console, icon=icon, exclude_binaries=True, upx=False
    )


folder = COLLECT(
    executable("altcore", without="main", console=True),
    executable("altgui", without=command_line.stem, console=False),
    analysis.binaries,
    analysis.datas,
    name="alt-workbench",
    upx=False,
)

if sys.platform == "darwin":
    from altcore.version import __version__

    BUNDLE(
        folder,
        name="ALT Workbench.app",
        icon=icon,
        bundle_identifier="alt-workbench",
        version=__version__,
        # Left to itself, it would start the first program, which is the command line.
        info_plist={"CFBundleExecutable": "altgui", "LSBackgroundOnly": False},
    )
