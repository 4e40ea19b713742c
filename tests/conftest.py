import time
from types import SimpleNamespace

import pytest

from engine.solvers import clock


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    """No test may read or write the user's autosaved work."""
    monkeypatch.setenv("CREWLINE_DATA", str(tmp_path / "data"))


@pytest.fixture(autouse=True)
def time_limits_count_processor_time(monkeypatch):
    """So that a busy machine cannot use up a time limit before the proof that a test expects."""
    offset = time.perf_counter() - time.process_time()
    monkeypatch.setattr(clock, "time", SimpleNamespace(perf_counter=lambda: offset + time.process_time()))
