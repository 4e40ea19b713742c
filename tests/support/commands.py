"""The `crewline` command, run in the test's own process."""

import io
import json
from contextlib import redirect_stdout

import pytest

from crewline.cli import main


def printed_by(*arguments):
    with redirect_stdout(io.StringIO()) as out, pytest.raises(SystemExit):
        main(list(map(str, arguments)))
    return out.getvalue()


def json_of(*arguments):
    return json.loads(printed_by(*arguments, "--json"))
