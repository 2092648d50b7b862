"""What makes a command quick must not change what it does. benchmarks/start_up.py times it."""

import subprocess
import sys

import numba
import pytest

from wavefarm.evaluator.numerics import compiled
from wavefarm.evaluator.warm_up import warm_up
from wavefarm.local.cores import core_count

LOAD_EVERY_KERNEL = """
import sys
from wavefarm.local.evaluator_process import _load
_load()
from wavefarm.evaluator.warm_up import warm_up
warm_up()
print(*(name in sys.modules for name in ("numba.np.linalg", "numpy.f2py", "scipy.optimize")))
import numpy
from wavefarm.economics.finance import brentq
numpy.testing.assert_allclose(brentq(numpy.cos, 0, 2), numpy.pi / 2)
"""
HELPED = """
import os
from wavefarm.local.helper_process import HelperProcess
from wavefarm.model.errors import InputError, WavefarmError

def count(to, listener):
    for number in range(to):
        listener(number)
    return os.getpid()

def refuse():
    raise InputError("depth_m", "is too small")

with HelperProcess() as helper:
    print(helper.begin("__main__:count", 2, on_progress=print)() != os.getpid())
    for call in (["__main__:refuse"], ["os:_exit", 1], ["os:getpid"]):
        try:
            helper.begin(*call)()
        except WavefarmError as error:
            print(type(error).__name__, error)
"""


def printed_by(program):
    return subprocess.check_output([sys.executable, "-c", program], text=True).splitlines()


@pytest.mark.skipif(
    numba.version_info.short not in compiled._VERSIONS_WITH_QUICK_LOADING,
    reason="this numba loads kernels in its own way",
)
def test_stored_kernels_run_without_setting_up_the_compiler():
    warm_up()
    assert printed_by(LOAD_EVERY_KERNEL) == ["False False False"]


@pytest.mark.skipif(sys.platform != "linux" or core_count() == 1, reason="needs a second core")
def test_a_helper_passes_on_progress_answers_refusals_and_its_own_death():
    died = "WavefarmError the evaluator's process was ended, most likely for want of memory"
    assert printed_by(HELPED) == ["0", "1", "True", "InputError depth_m: is too small", died, died]
