"""The comparison with the dates that a file stores."""

from benchmarks import stored_dates
from engine.formats.stored.agreement import agreement_of
from engine.formats.stored.dates import Cause
from tests.support.commands import json_of, printed_by
from tests.support.desktop import link, march, primavera, primavera_text, task
from tests.support.pages import Session


def saved(code, start, finish, hours=8, **fields):
    return task(code, hours, early_start_date=march(start), early_end_date=march(finish), **fields)


def test_a_file_that_was_scheduled_agrees_even_with_a_finish_saved_as_the_next_morning():
    reading = primavera([saved("A", "1 08", "2 08"), saved("B", "2 08", "2 17")], [link("A", "B")])
    agreement = agreement_of(reading.stored)
    assert agreement.differences == ()
    assert agreement.summary.endswith("the dates that Primavera saved for all 2 unfinished activities.")


def test_each_difference_is_traced_to_the_first_in_its_chain():
    tasks = [
        saved("Same", "1 08", "1 17"),
        saved("Levelled", "4 08", "4 17"),
        saved("Next", "5 08", "5 17"),
        saved("Last", "8 08", "8 17"),
        saved("Shortened", "1 08", "3 17"),
        saved("Newly linked", "1 08", "1 17"),
        saved("Saturday", "1 08", "6 17", 48, clndr_id=9),
    ]
    pairs = [("Same", "Levelled"), ("Levelled", "Next"), ("Next", "Last"), ("Same", "Newly linked")]
    crew = {"RSRC": [{"rsrc_id": 1, "rsrc_name": "Crew"}]}
    crew["TASKRSRC"] = [{"task_id": "Levelled", "rsrc_id": 1, "target_qty_per_hr": 1}]
    agreement = agreement_of(primavera(tasks, [link(*pair) for pair in pairs], **crew).stored)
    assert {each.activity.id: (each.origin.id, each.cause) for each in agreement.differences} == {
        "Levelled": ("Levelled", Cause.LEVELLED),
        "Next": ("Levelled", Cause.LEVELLED),
        "Last": ("Levelled", Cause.LEVELLED),
        "Shortened": ("Shortened", Cause.LENGTH),
        "Newly linked": ("Newly linked", Cause.STALE),
        "Saturday": ("Saturday", Cause.MISSING_CALENDAR),
    }
    assert "for 1 of 7 unfinished" in agreement.summary
    assert agreement.explanations[0] == f"Levelled: {Cause.LEVELLED}. Differing after it: Next, Last."


def test_early_dates_are_compared_and_not_the_levelled_ones():
    levelled = saved("A", "1 08", "1 17", restart_date=march("4 08"), reend_date=march("4 17"))
    assert agreement_of(primavera([levelled]).stored).same == 1


def test_a_file_without_dates_has_nothing_to_compare():
    assert primavera([task("A")]).stored is None


def levelled_file():
    tasks = [saved("A", "1 08", "1 17"), saved("B", "4 08", "4 17"), saved("C", "5 08", "5 17")]
    return primavera_text(tasks, [link("A", "B"), link("B", "C")])


def test_the_command_line_says_which_dates_differ(tmp_path):
    path = tmp_path / "shed.xer"
    path.write_text(levelled_file())
    printed = printed_by("solve", path, "--method", "priority")
    assert f"for 1 of 3 unfinished activities.\n  B: {Cause.HELD}. Differing after it: C." in printed
    report = json_of("solve", path, "--method", "priority")["stored_dates"]
    last = report["differences"][-1]
    assert (report["same"], last["origin"], last["cause"]) == (1, "B", "held")
    assert (last["stored_start_at"], last["start_at"]) == ("2027-03-05T08:00:00", "2027-03-03T08:00:00")


def test_the_page_says_how_many_dates_agree():
    session = Session().upload("shed.xer", levelled_file().encode())
    assert any(
        "Same dates as Primavera for 1 of 3." in getattr(each, "label", "") for each in session.app.main
    )


def test_the_benchmark_counts_dates_and_floats(tmp_path, capsys):
    path = tmp_path / "shed.xer"
    tasks = [
        saved("A", "1 08", "2 08"),
        saved("B", "1 08", "1 17", total_float_hr_cnt=8),
        saved("C", "2 08", "2 17"),
    ]
    path.write_text(primavera_text(tasks))
    stored_dates.main([str(path)])
    assert "| **All** | 3 | 1 | 2 | 1 | 33.33% |" in capsys.readouterr().out
