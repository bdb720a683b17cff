"""The kernels as plain Python, which is how a debugger runs them."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from tests.seeded import results


def test_without_the_compiler_a_seed_gives_the_same_results_and_no_warning(tmp_path):
    script = (
        "import sys, numpy; from tests.seeded import results; numpy.savez(sys.argv[1], **results())"
    )
    subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script, tmp_path / "found.npz"],
        cwd=Path(__file__).parents[1],
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
        check=True,
    )
    with np.load(tmp_path / "found.npz") as found:
        assert not [name for name, x in results().items() if not np.array_equal(x, found[name])]
