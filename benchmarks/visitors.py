"""A class on one server: visitors who speak Streamlit's protocol, so that no browser takes the cores.

python -m benchmarks.visitors [VISITORS]

Each opens the dashboard at the same moment, with the apartment block to solve, and goes through the pages.
"""

import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from statistics import median, quantiles

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from benchmarks.server import Server
from crewline.samples import load_sample
from engine.formats.saved.work import SavedWork

PAGES = ("", "resources", "what_if", "floats", "project", "")
SECONDS_OF_READING = 5


@dataclass
class Visitor:
    socket: ClientConnection
    key: str
    page: str = ""
    poll: tuple[str, float] | None = None
    """The fragment that shows a running job, and how often it asks to be run."""
    texts: list[str] = field(default_factory=list)

    def run(self, fragment: str = "") -> float:
        """The seconds until the whole page, or the fragment, has arrived."""
        request, began = BackMsg(), time.perf_counter()
        request.rerun_script.query_string = f"work={self.key}"
        request.rerun_script.page_name = self.page
        request.rerun_script.fragment_id = fragment
        request.rerun_script.is_auto_rerun = bool(fragment)
        self.socket.send(request.SerializeToString())
        poll = None
        while True:
            message = ForwardMsg.FromString(self.socket.recv(decode=False))
            match message.WhichOneof("type"):
                case "new_session":
                    poll = None
                case "auto_rerun":
                    poll = message.auto_rerun.fragment_id, message.auto_rerun.interval
                case "delta":
                    element = message.delta.new_element
                    self.texts += [element.progress.text, element.alert.body, element.metric.label]
                case "script_finished" if message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                        self.poll = poll
                    return time.perf_counter() - began

    def read(self, seconds: float) -> None:
        until = time.perf_counter() + seconds
        while time.perf_counter() < until:
            time.sleep(self.poll[1] if self.poll else 0.1)
            if self.poll:
                self.run(self.poll[0])


def visit(url: str, key: str) -> tuple[list[float], float, bool]:
    """Each page's seconds, the whole visit's, up to the end of the solve, and whether that had to wait."""
    with connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
        visitor, began, seconds = Visitor(socket, key), time.perf_counter(), []
        for visitor.page in PAGES:
            seconds.append(visitor.run())
            visitor.read(SECONDS_OF_READING)
        while visitor.poll:
            visitor.read(0.1)
    said = " ".join(visitor.texts)
    if "Crewline failed" in said or "How sure" not in said:
        raise SystemExit("A visitor got no plan.")
    return seconds, time.perf_counter() - began, "Waiting for a free core" in said


def measure(count: int) -> None:
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        process, work = psutil.Process(server.process.pid), SavedWork(load_sample("apartment_block"))
        keys = [server.saved_under_a_new_key(work) for _ in range(count + 1)]
        visit(server.url, keys.pop())  # Imports everything.
        megabytes = 0.0
        with ThreadPoolExecutor(count) as threads:
            running = [threads.submit(visit, server.url, key) for key in keys]
            while not all(each.done() for each in running):
                megabytes = max(megabytes, process.memory_info().rss / 2**20)
                time.sleep(0.5)
    visits = [each.result() for each in running]
    first = [pages[0] for pages, _, _ in visits]
    later = [seconds for pages, _, _ in visits for seconds in pages[1:]]
    print(
        f"| {count} | {median(first):.2f} | {max(first):.2f} | {median(later):.2f} "
        f"| {quantiles(later, n=20, method='inclusive')[-1]:.2f} | {sum(waited for _, _, waited in visits)} "
        f"| {max(whole for _, whole, _ in visits):.0f} | {megabytes:.0f} |",
        flush=True,
    )


def main(count: int = 20) -> None:
    print(
        "| Visitors | First page: median s | Longest | Later pages: median s | 95th percentile "
        "| Told to wait | Longest visit, s | Peak MB |"
    )
    print("|---" * 8 + "|")
    for visitors in (1, count):
        measure(visitors)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
