"""A file on its way into the workspace. It is kept, so that it can be read again with the user's answers."""

import uuid
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from crewline.work.workspace import Workspace
from engine.errors import InputError
from engine.formats import Reading, ReadOptions, Role, columns_of, read_bytes
from engine.formats.draft import default_limits
from engine.formats.reading import REPEATABLE_ROLES, Column


@dataclass
class Upload:
    data: bytes
    filename: str
    options: ReadOptions = field(default_factory=ReadOptions)
    reading: Reading | None = None
    """The last one that succeeded."""
    error: InputError | None = None
    columns: tuple[Column, ...] = ()
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    def read_into(self, workspace: Workspace, **answers: Any) -> None:
        """`answers` are fields of `ReadOptions`. On failure the workspace stays as it is."""
        self.options = replace(self.options, **answers)
        try:
            reading = read_bytes(self.data, self.filename, self.options)
        except InputError as error:
            self.error = error
            with suppress(InputError):
                self.columns = columns_of(self.data, self.filename, self.options)
            return
        if self.reading and self.reading.project == workspace.project and not reading.saved:
            workspace.edit(reading.project)  # A misreading is not worth shelving.
            workspace.solve()
        else:
            workspace.open(reading.saved or reading.project)
        self.reading, self.error, self.columns = reading, None, reading.columns

    def set_role(self, workspace: Workspace, column: Column, role: Role) -> None:
        kept = {
            at: own for at, own in self.options.columns.items() if own is not role or role in REPEATABLE_ROLES
        }
        self.read_into(workspace, columns=kept | {f"#{column.position + 1}": role})

    def as_opened(self, workspace: Workspace) -> Reading | None:
        """The reading with the workspace's levels, for as long as its activities are the open ones."""
        reading, project = self.reading, workspace.project
        if reading is None or reading.project.activities != project.activities:
            return None
        if [each.name for each in reading.project.resources] != [each.name for each in project.resources]:
            return None
        return default_limits.with_project(reading, project)

    def lift_default_limits(self, workspace: Workspace) -> None:
        if reading := self.as_opened(workspace):
            workspace.edit(default_limits.lift(reading).project)
            workspace.solve()
