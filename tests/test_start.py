"""The public names load when they are used, and the command is quiet if stopped as it starts."""

import ast
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import btvspec

# Ctrl-C comes as the library starts to load, which turns it into another error, as some do.
INTERRUPTED = """
import signal, sys

class Interrupting:
    def find_spec(self, name, *_):
        if name == sys.argv[1]:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError(name)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupting())
from btvspec.reporting.command import main
main(["data.csv", "y ~ x"])
"""


@pytest.mark.parametrize("library", ["numpy", "numba"])
def test_ctrl_c_during_the_import_is_quiet(library):
    command = [sys.executable, "-c", INTERRUPTED, library]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "btvspec: interrupted.\n")


def test_each_public_name_is_what_a_type_checker_sees():
    tree = ast.parse(Path(btvspec.__file__).read_text("utf-8"))
    homes = {
        name.name: f"btvspec.{node.module}"
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom) and node.level
        for name in node.names
    }
    assert set(homes) == set(btvspec.__all__) <= set(dir(btvspec))
    for name, home in homes.items():
        value = getattr(btvspec, name)
        assert value.__module__ == home and pickle.loads(pickle.dumps(value)) is value
    assert not hasattr(btvspec, "fit_design")


def test_released_copies_of_the_papermill_notebook_still_import():
    from btvspec.reporting import command, run
    from btvspec.results.command import OPTIONS, main
    from btvspec.results.run import run_report

    assert (OPTIONS, main, run_report) == (command.OPTIONS, command.main, run.run_report)
