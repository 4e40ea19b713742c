"""Where the independent solves of a what-if run: threads on this machine, or any other executor."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import Protocol

from engine.errors import Fault, InputError

_SECONDS_TO_CONNECT = 5
_SECONDS_BETWEEN_POLLS = 0.1


class Signal(Protocol):
    def set(self) -> object: ...
    def clear(self) -> object: ...
    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class Pool:
    executor: Executor
    slots: int
    """How many solves it runs at once."""
    new_signal: Callable[[], Signal] | None = None
    """Makes an event that the executor's tasks can see. Without one, Stop waits for the running solves."""


@contextmanager
def local_pool(cores: int) -> Iterator[Pool]:
    with ThreadPoolExecutor(cores, thread_name_prefix="crewline-what-if") as executor:
        yield Pool(executor, cores, threading.Event)


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    """The workers of a running Dask cluster, each of which needs this version of Crewline."""
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(
            Fault("A cluster needs Dask.", 'Install it with: pip install "crewline[cluster]".')
        ) from None
    remedy = "Give the address of a running Dask scheduler, such as tcp://127.0.0.1:8786."
    if not address.strip():
        raise InputError(Fault("The cluster's address is empty.", remedy))
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(Fault(f'No cluster answers at "{address}".', remedy)) from error
    with client:
        slots = sum(client.nthreads().values())
        if not slots:
            raise InputError(Fault(f"The cluster at {address} has no workers.", "Start at least one."))
        if lacking := [worker for worker, found in client.run(find_spec, "engine").items() if not found]:
            raise InputError(Fault(f"Crewline is missing on {', '.join(lacking)}.", "Install it there."))
        with client.get_executor(pure=False) as executor:
            yield Pool(executor, slots, lambda: distributed.Event(client=client))


@contextmanager
def relayed(signal: Signal | None) -> Iterator[threading.Event]:
    """Inside a task: an event that follows `signal`, and is cheap to ask however far away that is."""
    if signal is None or isinstance(signal, threading.Event):
        yield signal or threading.Event()
        return
    stop = threading.Event()
    # Dask finds its connection through the task's own thread, so the first question must come from here.
    if signal.is_set():
        stop.set()

    def watch() -> None:
        while not stop.wait(_SECONDS_BETWEEN_POLLS):
            if signal.is_set():
                stop.set()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield stop
    finally:
        stop.set()
        watcher.join()
