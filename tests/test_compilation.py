"""The compilation cache is used, is never stale, and is not needed."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import btvspec
from btvspec.steps.fourier import log_determinant
from btvspec.support import jit

# log_determinant calls sum_of_logs, in another file.
PROGRAM = """
import numpy as np
from btvspec.steps.fourier import log_determinant
print(round(log_determinant(np.array([1.0, np.e]), 3)), len(log_determinant.stats.cache_hits))
"""


@pytest.fixture
def copy(tmp_path):
    """The compiled part of the package, alone and without a cache."""
    source, target = Path(btvspec.__file__).parent, tmp_path / "btvspec"
    for name in ("support", "steps", "models", "components"):
        shutil.copytree(source / name, target / name, ignore=shutil.ignore_patterns("__pycache__"))
    (target / "__init__.py").touch()
    return target


def run(copy, before="", **variables):
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | variables
    command = [sys.executable, "-B", "-c", before + PROGRAM]
    return subprocess.check_output(command, cwd=copy.parent, env=environment, text=True).split()


def test_a_change_in_another_file_recompiles(copy):
    assert run(copy) == ["2", "0"]
    assert run(copy) == ["2", "1"]
    callee = copy / "steps/algebra.py"
    callee.write_text(
        callee.read_text().replace("total += math.log(x[i])", "total += 3 * math.log(x[i])")
    )
    assert run(copy) == ["6", "0"]


def test_read_only_installation(copy, tmp_path):
    # A file where the cache folder would go blocks it for every user, root included.
    (blocked := copy / "steps/__pycache__").touch()
    home = {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    assert [run(copy, **home), run(copy, **home)] == [["2", "0"], ["2", "1"]]
    assert run(copy, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == ["2", "0"]


def test_a_damaged_cache_is_compiled_again_and_mended(copy):
    def zeroed(content):  # still a valid pickle, but not valid machine code
        return content[:1000] + bytes(500) + content[1500:]

    run(copy)
    for suffix, damage in [("nbi", lambda content: content[:40]), ("nbc", zeroed)]:
        for file in copy.rglob(f"*.{suffix}"):
            file.write_bytes(damage(file.read_bytes()))
        assert run(copy) == ["2", "0"]
    assert run(copy) == ["2", "1"]


def test_a_full_disk_only_costs_time(copy):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))"
    assert run(copy, limit) == ["2", "0"]
    assert not list(copy.rglob("*.nbc"))


def test_processes_that_start_together_compile_once(copy):
    with ThreadPoolExecutor(3) as pool:
        runs = sorted(pool.map(run, [copy] * 3))
    assert runs == [["2", "0"], ["2", "1"], ["2", "1"]]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_forked_process_can_compile(copy):
    fork = "import os, btvspec.steps.fourier\nif os.fork(): os.wait(); os._exit(0)"
    assert run(copy, fork) == ["2", "0"]


# Each takes something private away from us, and leaves numba itself working.
ONLY_FOR_NUMBA = """
from numba.core.{} import {} as Private
make = Private.__init__
Private.__init__ = lambda self, *a, **k: make(self, *a, **k) if type(self) is Private else make()
"""
CHANGES_IN_NUMBA = {
    "a class is renamed": "import numba; del numba.core.codegen.JITCodeLibrary",
    "the cache takes other arguments": ONLY_FOR_NUMBA.format("caching", "FunctionCache"),
    "a piece takes other arguments": ONLY_FOR_NUMBA.format("codegen", "JITCodeLibrary"),
}


@pytest.mark.parametrize("change", CHANGES_IN_NUMBA.values(), ids=CHANGES_IN_NUMBA)
def test_a_change_in_numba_only_costs_time(copy, change):
    assert [run(copy, change), run(copy, change)] == [["2", "0"], ["2", "1"]]


def test_this_numba_is_as_expected():
    """Otherwise every first fit would be slower, and nothing else would tell us."""
    assert not jit.ABSENT and jit._pieces_work() and isinstance(log_determinant, jit._Compiled)


def test_running_without_compilation_is_refused_in_words():
    program = "import btvspec; btvspec.fit(btvspec.example_data().growth)"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True)
    assert b"InputError: btvspec cannot run without compiling" in done.stderr.splitlines()[-1]
