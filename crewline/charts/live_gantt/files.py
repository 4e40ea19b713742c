"""The chart's scripts and style, for a server to hand out or for one HTML file to hold."""

import base64
import hashlib
import json
import posixpath
import re
from functools import cache
from importlib.resources import files
from pathlib import Path

WEB = Path(__file__).parent / "web"
_STYLES = ("frame", "rows", "histograms", "legend")
_IMPORT = re.compile(r'(?m)^(\}|import .*) from "(\.[^"]+)";$')


def plotly_script() -> Path:
    return Path(str(files("plotly") / "package_data" / "plotly.min.js"))


@cache
def style() -> str:
    return "".join((WEB / "styles" / f"{name}.css").read_text(encoding="utf-8") for name in _STYLES)


@cache
def version() -> str:
    """Changes with any script, so that no browser keeps an old one."""
    from plotly import __version__

    return hashlib.sha256(json.dumps([__version__, _modules()]).encode()).hexdigest()[:12]


def import_map() -> str:
    """Each module as a data address, named "gantt/" and its path. Relative imports would not work."""

    def address(path: str, source: str) -> str:
        def absolute(found: re.Match[str]) -> str:
            target = posixpath.normpath(f"{path}/../{found[2]}")
            return f'{found[1]} from "gantt/{target}";'

        return (
            "data:text/javascript;base64," + base64.b64encode(_IMPORT.sub(absolute, source).encode()).decode()
        )

    return json.dumps(
        {"imports": {f"gantt/{path}": address(path, text) for path, text in _modules().items()}}
    )


@cache
def _modules() -> dict[str, str]:
    paths = sorted(WEB.rglob("*.js"))
    return {path.relative_to(WEB).as_posix(): path.read_text(encoding="utf-8") for path in paths}


def loader() -> str:
    return _modules()["loader.js"]
