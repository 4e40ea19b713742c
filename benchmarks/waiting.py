"""How long a person waits: for the first plan, for a small command, for a large chart, and after an edit.

python -m benchmarks.waiting
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.instances import large_project, public
from benchmarks.server import Server, launch_chromium
from crewline.places import SAMPLES
from engine import solve
from engine.formats.saved.work import SavedWork

BARS = ".st-key-gantt .barlayer .point"
AT_REST = '[data-testid="stApp"][data-test-script-state="notRunning"]'


def timed(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def row(what: str, *seconds: float) -> None:
    print(f"| {what} | {median(seconds):.2f} | {max(seconds):.2f} | {len(seconds)} |", flush=True)


def new_page(browser: Browser) -> Page:
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.set_default_timeout(120_000)
    return page


def first_plan(browser: Browser, folder: Path, **environment: str) -> float:
    with new_page(browser) as page:
        began = time.perf_counter()
        with Server(folder, **environment) as server:
            page.goto(server.url)
            page.wait_for_selector(BARS)
            return time.perf_counter() - began


def commands() -> None:
    small = [str(SAMPLES / "two_buildings.csv"), "--capacity", "Workers=9"]
    for what, arguments in (("12 activities", small), ("32 activities", [str(public("j30")[0].path)])):
        command = [sys.executable, "-m", "crewline", "solve", *arguments]
        seconds = [timed(lambda: subprocess.check_output(command)) for _ in range(5)]  # noqa: B023
        row(f"`crewline solve`, {what}, to a proof", *seconds)
    peer = [sys.executable, "-c", "import pyjobshop"]
    row("For scale: `import pyjobshop`", *(timed(lambda: subprocess.check_call(peer)) for _ in range(5)))


def large_charts(browser: Browser, server: Server) -> None:
    for size in (1000, 10_000):
        project = large_project(size)
        key = server.saved_under_a_new_key(SavedWork(project, solve(project, method="priority")))
        with new_page(browser) as page:

            def show(rows: int, page: Page = page) -> None:
                page.get_by_role("radiogroup", name="Rows on a page").get_by_text(
                    str(rows), exact=True
                ).click()
                page.wait_for_function(
                    f"document.querySelectorAll('.st-key-gantt .ytick').length == {rows}", polling="raf"
                )
                page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

            began = time.perf_counter()
            page.goto(f"{server.url}/?work={key}")
            page.wait_for_selector(BARS)
            row(f"Opening a saved plan of {size:,} activities, with its floats", time.perf_counter() - began)
            page.wait_for_selector(AT_REST)
            page.get_by_role("button", name="Filter and sort").click()
            seconds: dict[int, list[float]] = {1000: [], 200: []}
            for rows in [*seconds] * 3:
                page.wait_for_timeout(2000)
                seconds[rows].append(timed(lambda: show(rows)))  # noqa: B023
            for rows, each in seconds.items():
                row(f"From a click to {rows:,} of its rows, with links", *each)


def moved_level(browser: Browser, server: Server) -> None:
    project = public("j120")[10].project()
    key = server.saved_under_a_new_key(SavedWork(project, solve(project, time_limit=1)))
    with new_page(browser) as page:
        page.goto(f"{server.url}/what_if?work={key}")
        page.get_by_role("radio", name="Move a level").click()
        finish, seconds = page.get_by_test_id("stMetricValue").first, []
        for _ in range(6):
            page.wait_for_timeout(12_000)
            before, began = finish.inner_text(), time.perf_counter()
            page.get_by_role("slider").first.press("ArrowLeft")
            page.wait_for_function(
                "old => (document.querySelector('[data-testid=stMetricValue]')?.innerText ?? old) != old",
                arg=before,
            )
            seconds.append(time.perf_counter() - began)
        row("From moving a level to a new finish, 122 activities", *seconds)


def main() -> None:
    subprocess.check_call([sys.executable, "-m", "crewline", "prepare"])
    print("| Wait | Median s | Longest s | Tries |\n|---|---|---|---|")
    commands()
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        browser = launch_chromium(playwright)
        cold = (first_plan(browser, folder, CREWLINE_CACHE=str(folder / f"cache{n}")) for n in range(3))
        row("From launch to the first plan on screen, nothing compiled", *cold)
        row("The same on a later start", *(first_plan(browser, folder) for _ in range(3)))
        with Server(folder) as server:
            large_charts(browser, server)
            moved_level(browser, server)


if __name__ == "__main__":
    main()
