"""Sine, exp and log without branches or library calls, so that loops over them are vectorised.

All of it is plain LLVM arithmetic, which becomes AVX on x86 and NEON on ARM. Multiplications and
additions are fused only where it is written here, so vector and scalar code give the same bits.
"""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from scbridge.kernels.compiling.jit import inlined

# Adding this rounds a number to an integer, and leaves that integer in the lowest bits.
_ROUNDER = 1.5 * 2.0**52
_PI_REMAINDER = 1.2246467991473532e-16  # π - math.pi
_LN2 = math.log(2.0)
_LN2_REMAINDER = 2.3190468138462996e-17
# The series of (sin(x) - x)/x³ in x², economised with Chebyshev polynomials over ±π/2.
_SINE = (
    -0.16666666666666666,
    0.008333333333333316,
    -0.00019841269841254982,
    2.755731921916537e-06,
    -2.5052107617232077e-08,
    1.6058977325821917e-10,
    -7.643970670958955e-13,
    2.731448873171023e-15,
)
_EXP = tuple(1.0 / math.factorial(power) for power in range(14))

if TYPE_CHECKING:

    def fma(a: float, b: float, c: float) -> float: ...
    def polynomial(x: float, coefficients: tuple[float, ...]) -> float: ...

else:

    @intrinsic
    def fma(typing_context: Any, a: Any, b: Any, c: Any) -> Any:
        """a·b + c, rounded once."""
        signature = types.float64(types.float64, types.float64, types.float64)
        return signature, lambda context, builder, signature, args: builder.fma(*args)

    @intrinsic
    def polynomial(typing_context: Any, x: Any, coefficients: Any) -> Any:
        """Σ coefficients[i]·xⁱ by Estrin's scheme, whose steps overlap where Horner's wait."""

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            power = args[0]
            terms = [builder.extract_value(args[1], i) for i in range(len(coefficients))]
            while len(terms) > 1:
                pairs = zip(terms[::2], terms[1::2], strict=False)
                unpaired = terms[-1:] if len(terms) % 2 else []
                terms = [builder.fma(high, power, low) for low, high in pairs] + unpaired
                power = builder.fmul(power, power)
            return terms[0]

        return types.float64(types.float64, coefficients), generate


@inlined
def _bits(x: float) -> Any:
    return np.float64(x).view(np.uint64)


@inlined
def _from_bits(bits: Any) -> Any:
    return np.uint64(bits).view(np.float64)


@inlined
def clamp(x: float, limit: float) -> float:
    """`x` kept within ±`limit`. NaN stays NaN."""
    x = limit if x > limit else x
    return -limit if x < -limit else x


@inlined
def reflect(x: float, span: float, span_remainder: float) -> float:
    """`x` mirrored back and forth until it lies within ±span/2."""
    rounded = fma(x, 1.0 / span, _ROUNDER)
    mirrors = rounded - _ROUNDER
    rest = fma(-mirrors, span_remainder, fma(-mirrors, span, x))
    result: float = _from_bits(_bits(rest) ^ (_bits(rounded) << 63))  # odd counts flip the sign
    return result


@inlined
def sin(angle: float) -> float:
    """Within 5e-16 of the sine, for angles up to 1e12."""
    x = reflect(angle, math.pi, _PI_REMAINDER)
    square = x * x
    return fma(x * square, polynomial(square, _SINE), x)


@inlined
def exp(x: float) -> float:
    """Within 5e-16 of the exponential, relatively, for |x| up to 708."""
    rounded = fma(x, 1.0 / _LN2, _ROUNDER)
    octaves = rounded - _ROUNDER
    rest = fma(-octaves, _LN2_REMAINDER, fma(-octaves, _LN2, x))
    scale: float = _from_bits((_bits(rounded) + np.uint64(1023)) << 52)
    return scale * polynomial(rest, _EXP)


@inlined
def rough_log(x: float) -> float:
    """Within 0.03 of the logarithm: a float's bits, read as an integer, nearly are one."""
    shifted: float = _from_bits((_bits(x) >> 12) | _bits(2.0**52)) - 2.0**52
    return fma(shifted, _LN2 * 2.0**-40, _LN2 * (0.043 - 1023.0))
