"""What lets a function of one sample take scalars and arrays, from Python and from numba.

Each such function comes in three parts: an inlined step for one sample, a kernel that loops over
it, and the public function, which hands that kernel to `apply`.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import overload
from numpy.typing import ArrayLike

from scbridge.kernels.checks import Floats, reals

Parameter = float | Floats
# A float for scalar arguments and an array otherwise, which callers should not have to narrow.
Samples = Any

# Registers how numba compiles a call to a Python function. Nothing is compiled until one is met.
when_compiled: Any = overload


def at(parameter: Parameter, index: int) -> float:
    """A parameter's value at one sample, whether it is an array or a constant."""
    return parameter[index] if isinstance(parameter, np.ndarray) else parameter


@when_compiled(at, jit_options={"forceinline": True})
def _compiled_at(parameter, index):  # type: ignore[no-untyped-def]
    if isinstance(parameter, types.Array):
        return lambda parameter, index: parameter[index]
    return lambda parameter, index: parameter


def apply(loop: Callable[..., None], **arguments: ArrayLike) -> Samples:
    """Broadcast the arguments as numpy does, and run `loop(out, samples, *parameters)` on them.

    The result is float32 if the first argument is a float32 array, and float64 otherwise.
    """
    arrays = [reals(name, value) for name, value in arguments.items()]
    try:
        shape = np.broadcast(*arrays).shape
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(value)}" for name, value in arguments.items())
        raise ValueError(f"these shapes do not broadcast together: {shapes}") from None

    def flat(array: Any, dtype: type) -> Any:
        spread = array if array.shape == shape else np.broadcast_to(array, shape).copy()
        return np.ascontiguousarray(spread, dtype).reshape(-1)

    dtype = np.float32 if shape and arrays[0].dtype == np.float32 else np.float64
    out = np.empty(shape, dtype)
    parameters = [flat(array, np.float64) if array.ndim else float(array) for array in arrays[1:]]
    loop(out.reshape(-1), flat(arrays[0], dtype), *parameters)
    return out if shape else float(out)


def broadcasting(step: Any, *argument_types: Any) -> Any:
    """For a user's compiled code: the step itself, or a ufunc of it if an argument is an array."""
    if any(isinstance(kind, types.Array) for kind in argument_types):
        return numba.vectorize(step.py_func)  # type: ignore[no-untyped-call]
    return step
