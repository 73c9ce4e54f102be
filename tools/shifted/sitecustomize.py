"""Send every sampler along another path, as another processor's rounding errors do.

`make test-seeds` puts this folder on PYTHONPATH, so that Python runs this file at the start of
every process: the test runners, their workers, the notebooks' kernels and the command. A random
generator jumps ahead BTVSPEC_SEED_SHIFT times when the library makes it. One that a notebook makes
jumps after its first use in compiled code, so that a single step can still be compared with a dense
twin that has the same seed. Data that are simulated beforehand stay as they are.
"""

import os
import sys
from functools import wraps

SHIFTED = {}  # by id; the generators are kept, so that no id is used twice


def shift(rng):
    jumps = int(os.environ.get("BTVSPEC_SEED_SHIFT", 0))
    if jumps and id(rng) not in SHIFTED:
        SHIFTED[id(rng)] = rng
        rng.bit_generator.state = rng.bit_generator.jumped(jumps).state
    return rng


def install():
    import numpy as np
    from numba.core.dispatcher import Dispatcher

    make, call = np.random.default_rng, Dispatcher.__call__

    @wraps(make)
    def default_rng(seed=None):
        caller = sys._getframe(1).f_globals.get("__name__", "")
        is_sampler = caller.startswith("btvspec.") and not caller.startswith("btvspec.studies")
        return shift(make(seed)) if is_sampler else make(seed)

    def call_shifted(self, *arguments, **options):
        result = call(self, *arguments, **options)
        for argument in arguments:
            if isinstance(argument, np.random.Generator):
                shift(argument)
        return result

    np.random.default_rng, Dispatcher.__call__ = default_rng, call_shifted


class OnImport:
    """Waits until the library needs numba, since some tests look at how it starts."""

    def find_spec(self, name, path, target=None):
        if name == "btvspec.support.jit":
            install()
        return None


sys.meta_path.insert(0, OnImport())
