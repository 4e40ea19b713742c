"""What may import what. Imports inside functions and under TYPE_CHECKING count too."""

import ast
from functools import cache
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]


def import_graph(root, *folders):
    """An edge from each module to each that it names, ours or not."""
    paths = {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): path
        for folder in folders
        for path in (root / folder).rglob("*.py")
    }
    graph = nx.DiGraph()
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph.add_edges_from((module, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{module} has a relative import"
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                graph.add_edges_from((module, name if name in paths else node.module) for name in names)
    return graph


@cache
def our_imports():
    return import_graph(ROOT, "benchmarks", "crewline", "engine", "pages")


def cycles(graph):
    return sorted(sorted(cycle) for cycle in nx.simple_cycles(graph))


@pytest.mark.parametrize(
    ("package", "used", "barred"),
    [("engine", "numpy", {"streamlit", "plotly", "crewline"}), ("crewline.charts", "plotly", {"streamlit"})],
)
def test_what_each_layer_may_import(package, used, barred):
    named = {name.split(".")[0] for module, name in our_imports().edges if module.startswith(package)}
    assert used in named
    assert not named & barred


def test_no_modules_import_each_other_however_indirectly():
    assert cycles(our_imports()) == []


def test_hidden_and_long_cycles_are_noticed(tmp_path):
    (tmp_path / "p").mkdir()
    (tmp_path / "p/__init__.py").write_text("from p.a import f")
    (tmp_path / "p/a.py").write_text("def f():\n    from p import b")
    (tmp_path / "p/b.py").write_text("if TYPE_CHECKING:\n    import p.a\n    from p import f")
    assert cycles(import_graph(tmp_path, "p")) == [["p", "p.a", "p.b"], ["p.a", "p.b"]]
