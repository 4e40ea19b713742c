import json

import pytest

from tests.released.pins import BENCHMARKS, RECORD, pin, project_of

PINS = json.loads(RECORD.read_text())


@pytest.mark.parametrize("method", ["priority", "best"])
@pytest.mark.parametrize("name", PINS)
def test_plans_and_floats_are_those_of_release_1(name, method):
    if "/" in name and not (BENCHMARKS / name).exists():
        pytest.skip("The public benchmark files are not here.")
    assert pin(project_of(name), method) == PINS[name][method]
