import json
import pickle
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from crewline.cli import main
from engine import InputError, Options, solve
from engine.whatif import Axis, Pool, cheapest_levels, cluster_pool, smooth, sweep
from engine.whatif.running import pools
from engine.whatif.running.dispatch import Dispatcher
from tests.support.cases import CASES
from tests.support.levels import TWO_BUILDINGS, crowded_project, two_buildings


class Pickling(ThreadPoolExecutor):
    """Lets nothing through that could not reach another machine."""

    tasks = 0

    def submit(self, *call):
        self.tasks += 1
        return super().submit(*pickle.loads(pickle.dumps(call)))


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as running:
        yield running


def test_any_executor_serves_every_question():
    with Pickling(2) as executor:
        pool = Pool(executor, 2)
        assert cheapest_levels(two_buildings(), 18, pool=pool).levels == {"Workers": 10}
        answer = smooth(solve(two_buildings()), ["Workers"], Options(effort=2000), pool=pool)
    assert answer.after.duration == 15
    assert executor.tasks > 4


def test_the_command_sweeps_on_a_cluster(cluster, capsys):
    path = str(CASES / "worked/two_buildings.csv")
    done_before = cluster.scheduler.n_tasks
    with pytest.raises(SystemExit) as ended:
        main(["what-if", path, "--vary", "Workers=3..12", "--cluster", cluster.scheduler_address, "--json"])
    assert not ended.value.code
    assert [point["duration"] for point in json.loads(capsys.readouterr().out)["points"]] == TWO_BUILDINGS
    assert cluster.scheduler.n_tasks > done_before


def test_a_fixed_effort_gives_the_same_plans_on_a_cluster(cluster):
    question = crowded_project(), [Axis("Crew", 4, 6)], Options(effort=1000)
    with cluster_pool(cluster.scheduler_address) as pool:
        assert pool.slots == 2
        assert sweep(*question, pool=pool).points == sweep(*question).points


def test_stop_reaches_a_task_that_runs_on_a_cluster(cluster, tmp_path):
    stop, has_begun = threading.Event(), tmp_path / "begun"
    stop.is_set = has_begun.exists
    with cluster_pool(cluster.scheduler_address) as pool:
        dispatcher = Dispatcher(Options(time_limit=3600), pool, stop)
        assert dispatcher.run_one(lambda signal: has_begun.touch() or signal.wait(200))


def test_an_address_where_nothing_listens_is_bad_input(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(pools, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match="No cluster answers"), cluster_pool(address):
            pass


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"crewline\[cluster\]"), cluster_pool(""):
        pass
