"""Sets Crewline up in .venv, and runs it. It needs only Python.

python run.py                 open the dashboard
python run.py test [...]      run the tests; further arguments go to pytest
python run.py setup           install everything, development tools included, and stop
python run.py solve FILE ...  anything else goes to the `crewline` command
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(requirements: str) -> None:
    """With the extra for .mpp files where there is Java. Does nothing when all is installed already."""
    extras = ["requirements-mpp.txt"] if os.environ.get("JAVA_HOME") or shutil.which("java") else []
    sources = [ROOT / name for name in ("pyproject.toml", "requirements.txt", requirements, *extras)]
    wanted = hashlib.sha256(b"".join([bytes(ROOT), *(path.read_bytes() for path in sources)])).hexdigest()
    stamp = ENVIRONMENT / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. This takes a few minutes, once.", file=sys.stderr)
    if (
        not PYTHON.exists()
        or subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode
    ):
        try:
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(
                f"The environment could not be made: {error}\nOn Debian and Ubuntu, install python3-venv."
            )
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "-r", requirements, "-e", "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("Installing failed, for the reason above. Run this again once that is mended.")
    if any(subprocess.call([*pip, "-r", extra], cwd=ROOT, stdout=sys.stderr) for extra in extras):
        print(f"Crewline runs, but cannot open .mpp files. To try again, delete {stamp}.", file=sys.stderr)
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is run by whatever Python the user has
        sys.exit("Crewline needs Python 3.11 or later.")
    command = arguments[0] if arguments else "app"
    install("requirements-dev.txt" if command in ("test", "setup") else "requirements.txt")
    if command == "setup":
        return 0
    if command == "test":
        child = subprocess.Popen(
            [str(PYTHON), "-m", "pytest", "-n", "2", "--dist", "worksteal", *arguments[1:]], cwd=ROOT
        )
    else:
        is_app_option = command.startswith("--") and command != "--help"
        child = subprocess.Popen([str(PYTHON), "-m", "crewline", *["app"] * is_app_option, *arguments])
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            pass  # The child gets Ctrl-C too, and ends in its own way.


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
