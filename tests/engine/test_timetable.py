"""A timetable's maps, against counting the working minutes one by one."""

import random

import numpy as np
import pytest

from engine.timing.timetable import Timetable


@pytest.mark.parametrize("seed", range(30))
def test_the_maps_count_what_is_worked(seed):
    rng, period = random.Random(seed), 7
    usual = [True, *(rng.random() < 0.6 for _ in range(period - 1))]
    rng.shuffle(usual)
    odd = {tick: rng.random() < 0.5 for tick in range(period, 3 * period)}
    working = [tick for tick in range(-60, 90) if odd.get(tick, usual[tick % period])]
    table = Timetable([(tick, tick + 1) for tick in working if 0 <= tick < 4 * period], 0, 4 * period, period)
    zero = sum(tick < 0 for tick in working)
    for time in range(-40, 70):
        work = sum(tick < time for tick in working)
        assert table.worked(time) == table.for_arrays.worked(np.array([time]))[0] == work - zero
        assert (
            table.opening(work - zero)
            == table.for_arrays.opening(np.array([work - zero]))[0]
            == working[work]
        )
        assert table.closing(work - zero) == working[work - 1] + 1
        spans = table.spans(time, end := time + rng.randrange(20))
        assert [tick for span in spans for tick in range(*span)] == [t for t in working if time <= t < end]
