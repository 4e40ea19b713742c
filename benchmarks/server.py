"""A dashboard on loopback, for the benchmarks that visit it."""

import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from crewline.work.autosave import new_key, write_atomically
from engine.formats.saved import project_file
from engine.formats.saved.work import SavedWork


@contextmanager
def dashboard(data_folder: Path, **environment: str) -> Iterator[tuple[str, subprocess.Popen[str]]]:
    """Its address and its process."""
    with subprocess.Popen(
        [sys.executable, "-m", "crewline", "app", "--no-browser"],
        env=os.environ | {"CREWLINE_DATA": str(data_folder)} | environment,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            assert process.stdout is not None
            address = re.search(r"http://(.*):(\d+)", process.stdout.readline())
            assert address is not None
            while process.poll() is None and not _is_listening(address[1], int(address[2])):
                time.sleep(0.05)
            yield address[0], process
        finally:
            process.terminate()
            # Streamlit prints as it stops, and goes on running if its output is closed by then.
            process.communicate()


def _is_listening(host: str, port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


def saved_under_a_new_key(data_folder: Path, work: SavedWork) -> str:
    key = new_key()
    write_atomically(data_folder / "work" / key / "project.json", project_file.dumps(work))
    return key
