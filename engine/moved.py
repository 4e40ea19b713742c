"""Keeps the import paths of release 1 working, without importing anything ahead of its use."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "engine.calendar": "engine.model.calendar",
    "engine.compare": "engine.reports.compare",
    "engine.compiled": "engine.compiling.decorators",
    "engine.cpm": "engine.timing.cpm",
    "engine.formats.default_limits": "engine.formats.draft.default_limits",
    "engine.formats.levels": "engine.formats.values.levels",
    "engine.formats.portfolio_file": "engine.formats.saved.portfolio_file",
    "engine.formats.project_file": "engine.formats.saved.project_file",
    "engine.options": "engine.solvers.options",
    "engine.portfolio.generator": "engine.portfolio.model.generator",
    "engine.redate": "engine.model.redate",
    "engine.report": "engine.reports.result_json",
    "engine.result": "engine.solvers.result",
    "engine.saved": "engine.formats.saved.work",
    "engine.ticks": "engine.timing.instance",
    "engine.usage": "engine.timing.usage",
    "engine.validation": "engine.model.validation",
}


class MovedModules(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def moved_module(name: str) -> ModuleType:
    """For `import engine` followed by `engine.options.Switches`."""
    if f"engine.{name}" not in MOVED:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    return import_module(f"engine.{name}")
