"""One tree serves notebooks and library, and imports go one way in it."""

import ast
import re
from pathlib import Path

import btvspec

LIBRARY, NOTEBOOKS = Path(btvspec.__file__).parent, Path(__file__).parents[1] / "nbs"
LAYERS = ["support", "reading", "design", "steps", "models"]
LAYERS += ["components", "checks", "results", "reporting", "evaluation", "studies"]
ARRAYS_ONLY = {"steps", "models"}


def exports():
    """Each notebook that exports, with its module."""
    for path in sorted(NOTEBOOKS.glob("*/*.ipynb")):
        for module in re.findall(r"#\| default_exp ([\w.]+)", path.read_text("utf-8")):
            yield path, module


def imports(module):
    """The parts of each dotted name within btvspec that a module imports."""
    tree = ast.parse((LIBRARY / f"{module.replace('.', '/')}.py").read_text("utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            start = ["btvspec", module.split(".")[0]][: 3 - node.level] if node.level else []
            for name in node.names:
                parts = [*start, *filter(None, (node.module or "").split(".")), name.name]
                if parts[0] == "btvspec":
                    yield parts[1:3]


def test_a_notebook_s_path_is_its_module_s():
    modules = dict(exports())
    for path, module in modules.items():
        assert module == f"{path.parent.name}.{re.sub('^[0-9]+_', '', path.stem)}"
        assert path.parent.name in LAYERS
    files = (path.relative_to(LIBRARY) for path in LIBRARY.rglob("[a-z]*.py"))
    assert sorted(".".join(path.with_suffix("").parts) for path in files) == sorted(
        [*modules.values(), "results.command", "results.run"]  # two old names, kept by hand
    )


def test_a_folder_uses_only_those_below_it():
    for _, module in exports():
        layer = module.split(".")[0]
        allowed = set(LAYERS[: LAYERS.index(layer) + 1])
        allowed -= {"reading", "design"} if layer in ARRAYS_ONLY else set()
        assert {parts[0] for parts in imports(module)} <= allowed, module


def test_the_design_is_made_in_one_pass():
    order = [module.split(".")[1] for _, module in exports() if module.startswith("design.")]
    for k, name in enumerate(order):
        used = {parts[1] for parts in imports(f"design.{name}") if parts[0] == "design"}
        assert used <= set(order[:k]), name
    assert order[-1] == "design"


def test_there_is_one_way_to_warn():
    warning = [
        path for path in LIBRARY.rglob("*.py") if "warnings.warn(" in path.read_text("utf-8")
    ]
    assert warning == [LIBRARY / "support/errors.py"]


def test_notebooks_stay_small():
    assert max(path.stat().st_size for path in NOTEBOOKS.rglob("*.ipynb")) <= 300_000
