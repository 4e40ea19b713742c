"""Pages open on an answer, and a large plan's chart does not wait for its floats."""

import json

from crewline.samples import load_sample
from crewline.views.schedule import chart
from crewline.work import analysis
from engine.formats.saved import project_file
from engine.formats.saved.work import SavedWork
from tests.support.pages import Session


def test_what_if_opens_on_what_one_more_buys():
    saved = project_file.dumps(SavedWork(load_sample("two_buildings").with_levels({"Workers": 9})))
    session = Session().upload("houses.json", saved).go_to("what_if")
    # The paper's figures: 19 days with 8 or 9 workers, and 17 with 10.
    assert "One more than now gains 2 days. One fewer loses nothing." in session.text


def test_a_large_plan_is_drawn_first_without_floats_and_then_with_them(monkeypatch):
    monkeypatch.setattr(analysis, "_MOST_ACTIVITIES_AT_ONCE", 5)
    sent = []
    monkeypatch.setattr(chart, "_mount", lambda key, data, **_: sent.append(data.get("json")))
    Session()
    has_floats = ["float" in json.loads(text)["rows"][0] for text in sent if text]
    assert (has_floats[0], has_floats[-1]) == (False, True)
