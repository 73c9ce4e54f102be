"""Public docstrings are complete, and every example in the library runs."""

import doctest
import importlib
import inspect
import pkgutil
import re

import numpy as np
import pytest

import btvspec

MODULES = [module.name for module in pkgutil.walk_packages(btvspec.__path__, "btvspec.")]


def public_functions():
    for name in btvspec.__all__:
        value = getattr(btvspec, name)
        members = vars(value).items() if inspect.isclass(value) else [(name, value)]
        yield from (f for key, f in members if inspect.isfunction(f) and not key.startswith("_"))


@pytest.mark.parametrize("function", list(public_functions()), ids=lambda f: f.__qualname__)
def test_a_docstring_gives_parameters_the_result_and_an_example(function):
    text, signature = inspect.getdoc(function), inspect.signature(function)
    named = set(re.findall(r"`(\w+)[`=]", text)) | {"self", "others"}
    assert set(signature.parameters) <= named
    assert ">>>" in text and ("Returns" in text or signature.return_annotation is None)


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"btvspec": btvspec, "np": np}
    for kind in (
        btvspec.Fit,
        btvspec.Forecast,
        btvspec.Backtest,
        btvspec.Projections,
        btvspec.Effect,
        btvspec.Impact,
        btvspec.Fits,
    ):  # these set the scene
        exec(doctest.script_from_examples(inspect.getdoc(kind)), names)
    results = []
    for module in map(importlib.import_module, MODULES):
        results.append(doctest.testmod(module, globs=names | vars(module)))
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 60
