"""The principal branch of Lambert's W, the inverse of w·exp(w)."""

import math

from numpy.typing import ArrayLike

from scbridge.kernels.checks import Floats
from scbridge.kernels.compiling.elementwise import Samples, apply, broadcasting, when_compiled
from scbridge.kernels.compiling.jit import inlined, kernel
from scbridge.kernels.maths.elementary import exp, fma, polynomial, rough_log

_NEWTON_STEPS = 4
_LOWEST = -0.36790003  # -1/e as it is usually rounded, -0.3679, in single precision too
_E_REMAINDER = 1.4456468917292502e-16  # e - math.e
_CHUNK = 1024  # stays in the first-level cache

# Below _FAR, W(x)/x is close to a ratio of polynomials in sqrt(1 + e·x). Two coefficients are a
# minimax fit; the others make the value and slope exact at both x = -1/e and x = 0.
_FAR = 400.0
_LOG_FAR = math.log(_FAR)
_SLOPE, _CUBIC = 0.33034285, 0.01749274
_LINEAR = _SLOPE / math.e + math.sqrt(2.0)
_DIVISOR = (1.0, _LINEAR, math.e + _SLOPE - 1.0 - _LINEAR - _CUBIC, _CUBIC)


@inlined
def _near_guess(x: float) -> float:
    root = math.sqrt(abs(fma(_E_REMAINDER, x, fma(math.e, x, 1.0))))
    return x * fma(_SLOPE, root, math.e) / polynomial(root, _DIVISOR)


@inlined
def _far_guess(log_x: float) -> float:
    """The first two terms of W's asymptotic series, and a division-free stand-in for the third."""
    log_log = rough_log(log_x)
    return log_x - log_log + max(fma(-0.085, log_log, 0.47), 0.0)


@inlined
def _guess(x: float) -> float:
    x = x + 0.0  # widens float32, and makes -0.0 plain 0
    near, far = _near_guess(x), _far_guess(rough_log(x))
    w = far if x > _FAR else near
    w = x if x == math.inf else w
    w = -1.0 if x <= -1.0 / math.e else w
    return math.nan if x < _LOWEST else w


@inlined
def _newton(w: float, x_over_exp_w: float) -> float:
    better = w - (w - x_over_exp_w) / (1.0 + w)
    # At the branch point the slope vanishes, and at either end the guess is as good as exact.
    return better if (w > -1.0 + 1e-7) & (w < 1e15) else w


@inlined
def _exact(x: float) -> float:
    w = _guess(x)
    for _ in range(_NEWTON_STEPS):
        w = _newton(w, x * exp(-w))
    return w


@inlined
def w_of_exp(log_x: float) -> float:
    """W(exp(log_x)), also where the exponential itself would overflow."""
    near, far = _near_guess(exp(min(log_x, _LOG_FAR))), _far_guess(log_x)
    w = far if log_x > _LOG_FAR else near
    for _ in range(_NEWTON_STEPS):
        w = _newton(w, exp(log_x - w))
    return w


@kernel
def _fill_approx(out: Floats, x: Floats) -> None:
    for i in range(len(out)):
        out[i] = _guess(x[i])


@kernel
def _fill_exact(out: Floats, x: Floats) -> None:
    # `_exact`, a step at a time: one sample's steps wait for each other, but neighbours' overlap.
    for start in range(0, len(out), _CHUNK):
        w, chunk = out[start : start + _CHUNK], x[start : start + _CHUNK]
        for i in range(len(w)):
            w[i] = _guess(chunk[i])
        for _ in range(_NEWTON_STEPS):
            for i in range(len(w)):
                w[i] = _newton(w[i] + 0.0, chunk[i] * exp(-w[i] + 0.0))


def lambert_w(x: ArrayLike) -> Samples:
    """The w ≥ -1 for which w·exp(w) = x. It is -1 from -0.3679 to -1/e, and NaN below that."""
    return apply(_fill_exact, x=x)


def lambert_w_approx(x: ArrayLike) -> Samples:
    """A faster `lambert_w`: within 0.5% up to x = 400, and within 2% beyond."""
    return apply(_fill_approx, x=x)


@when_compiled(lambert_w)
def _compiled_exact(x):  # type: ignore[no-untyped-def]
    exact = broadcasting(_exact, x)
    return lambda x: exact(x)


@when_compiled(lambert_w_approx)
def _compiled_approx(x):  # type: ignore[no-untyped-def]
    guess = broadcasting(_guess, x)
    return lambda x: guess(x)
