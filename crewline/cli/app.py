"""`crewline app`: serves the dashboard and opens it."""

import os
import socket
import threading
import time
import webbrowser
from typing import Annotated

import typer

from crewline.places import DASHBOARD
from crewline.work.autosave import own_key
from engine.errors import Fault, InputError

LOOPBACK = "127.0.0.1"
_USUAL_PORTS = range(8501, 8551)


def app(
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=65535, help="By default the first free one from 8501."),
    ] = None,
    address: Annotated[
        str,
        typer.Option(metavar="A", help="Where to listen. Others can reach any other address, with no login."),
    ] = LOOPBACK,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run what-if solves on.")
    ] = None,
) -> None:
    """Open the dashboard."""
    from streamlit.web.cli import main as streamlit_command

    port = _free_port(address, range(port, port + 1) if port else _USUAL_PORTS)
    if cluster:
        os.environ["CREWLINE_CLUSTER"] = cluster
    host = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(address, address)
    url = f"http://{f'[{host}]' if ':' in host else host}:{port}"
    own_url = f"{url}/?work={own_key()}"
    print(f"Crewline is at {url}\nYour own work is at {own_url}\nPress Ctrl-C to stop.", flush=True)
    if address not in (LOOPBACK, "::1", "localhost"):
        print("There is no login: whoever can reach this address can use it.", flush=True)
    if not no_browser:
        threading.Thread(target=_open_when_ready, args=(host, port, own_url), daemon=True).start()
    # These outrank any Streamlit configuration in the user's home or working folder.
    flags = [
        f"--server.address={address}",
        f"--server.port={port}",
        "--server.headless=true",
        "--browser.gatherUsageStats=false",
        "--logger.hideWelcomeMessage=true",
    ]
    streamlit_command(["run", str(DASHBOARD / "app.py"), *flags])


def _free_port(address: str, ports: range) -> int:
    for port in ports:
        try:
            socket.create_server(
                (address, port), family=socket.AF_INET6 if ":" in address else socket.AF_INET
            ).close()
            return port
        except OSError as error:
            problem = f"Crewline cannot listen on {address}, port {port}: {error.strerror}."
    raise InputError(Fault(problem, "Choose another --port or --address."))


def _open_when_ready(host: str, port: int, url: str) -> None:
    for _ in range(600):
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            webbrowser.open(url)
            return
