"""The parts of kernels are compiled no further, and no more often, than their kernels need."""

import numba
import pytest

from algorithms.engine.compiling import inner_kernel, step


@step
def times(x, factor):
    return x * factor


@inner_kernel
def five_times(x):
    return times(x, 2) + times(x, 3)


def test_a_step_is_compiled_once_for_all_its_constants():
    assert numba.njit(lambda x: five_times(x) + times(x, x))(7) == 84
    assert len(times.signatures) == 1


@pytest.mark.parametrize("part", [times, five_times])
def test_python_cannot_call_a_part(part):
    with pytest.raises(TypeError, match="part of a kernel"):
        part(1)
