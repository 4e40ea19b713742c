import signal
import subprocess
import sys
from pathlib import Path

import pytest

PROGRAM = """
import threading, time
from crewline.work.jobs import QUEUE, Job
from concurrent.futures import ThreadPoolExecutor

def wait_for_stop(job):
    print("searching", flush=True)
    job.stop.wait()
    print("stopped", flush=True)

def search(job):
    with ThreadPoolExecutor(1) as threads:
        threads.submit(wait_for_stop, job)

QUEUE.submit(Job(search))
time.sleep(3600)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends Ctrl-C to a whole console.")
def test_ctrl_c_stops_the_jobs_of_any_program_that_has_the_queue():
    with subprocess.Popen(
        [sys.executable, "-c", PROGRAM],
        cwd=Path(__file__).parents[2],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        # A test run in the background ignores Ctrl-C, and its children would too.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stdout.readline() == "searching\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=30)[0] == "stopped\n"
        finally:
            process.kill()
