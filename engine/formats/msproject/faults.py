"""Values that cannot be read become faults, so that all of a file's are reported together."""

from collections.abc import Iterator
from contextlib import contextmanager

from engine.errors import InputError
from engine.formats.draft.tasks import Notes, Task


@contextmanager
def faults_of(what: str, notes: Notes, task: Task | None = None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        notes.faults += error.faults
    except (ValueError, OverflowError) as error:
        problem = f"{what} has a value that cannot be read: {str(error)[:120]}."
        notes.fault(task or Task(""), problem, "Save the file again from MS Project.")
