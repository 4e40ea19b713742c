"""How large a file may be. The limits on a project's counts are in `engine.validation`."""

from engine.errors import Fault, InputError

MOST_BYTES = 50 * 2**20
MOST_UNPACKED_BYTES = 200 * 2**20
MOST_LINES = 200_000
MOST_ROWS = 40_000
"""Twice the activities, to leave room for summary rows."""
MOST_COLUMNS = 20_000
MOST_CELLS = 12_000_000
MOST_XML_ELEMENTS = 2_500_000
WORKBOOK_MEMORY = 400 * 2**20
WORKBOOK_SECONDS = 30
CONVERSION_MEMORY = 700 * 2**20
CONVERSION_SECONDS = 60


def too_large(problem: str) -> InputError:
    return InputError(Fault(problem, "Save only the schedule, or plan it in parts."))


def check_size(data: bytes) -> None:
    if len(data) > MOST_BYTES:
        raise too_large(f"The file is larger than the limit of {MOST_BYTES >> 20} MB.")


def check_count(count: int, most: int, things: str) -> None:
    if count > most:
        raise too_large(f"The file has {count:,} {things}; the limit is {most:,}.")
