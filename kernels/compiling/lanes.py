"""Eight numbers as one value in compiled code, for loops that must be vectorised on every CPU.

`Lanes` take Python's arithmetic, `abs`, `<` and `>`, with each other and with numbers, so a formula
that is written for numbers serves for them too. They are LLVM's own vectors, which become AVX or
SSE on x86 and NEON on ARM. Nothing here can be called from Python.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
Lanes: TypeAlias = Any  # a type of numba's, which Python never holds
Pointer: TypeAlias = Any
pointer_type: Any = types.CPointer

_INDEX = ir.IntType(32)
_INTEGERS = ir.VectorType(_INDEX, WIDTH)
_FRACTION_BITS, _EXPONENT_BIAS = 23, 127  # of a float32
_ROOT_HALF_BITS = 0x3F3504F3


class LanesType(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"{element}x{WIDTH}")


SINGLES, DOUBLES, FLAGS = map(LanesType, (types.float32, types.float64, types.boolean))


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        element = manager.lookup(kind.element).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, WIDTH))  # type: ignore[no-untyped-call]


def _common(*kinds: Any) -> LanesType | None:
    """The type of a result. A plain number takes the precision of the lanes beside it."""
    if not all(one in (SINGLES, DOUBLES) or isinstance(one, types.Number) for one in kinds):
        return None
    return DOUBLES if DOUBLES in kinds else SINGLES if SINGLES in kinds else None


def _shuffled(builder: Any, first: Any, second: Any, order: Sequence[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, len(order))(list(order)))


def _converted(context: Any, builder: Any, value: Any, source: Any, kind: LanesType) -> Any:
    vector = context.get_value_type(kind)
    if source == kind:
        return value
    if isinstance(source, LanesType):
        return (builder.fpext if kind == DOUBLES else builder.fptrunc)(value, vector)
    number = context.cast(builder, value, source, kind.element)
    first = builder.insert_element(vector(None), number, _INDEX(0))
    return _shuffled(builder, first, first, [0] * WIDTH)


def _alike(context: Any, builder: Any, values: Sequence[Any], sources: Sequence[Any]) -> list[Any]:
    kind = _common(*sources) or SINGLES
    return [_converted(context, builder, *one, kind) for one in zip(values, sources, strict=True)]


def _extend(function: Any, arity: int, emit: Callable[..., Any], result: Any = None) -> None:
    """Have one of Python's functions take lanes. `emit(builder, *operands)` writes its code."""

    def result_type(*kinds: Any) -> Any:
        return (kind := _common(*kinds)) and (result or kind)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_alike(context, builder, values, signature.args))

    typer = (lambda x: result_type(x)) if arity == 1 else (lambda x, y: result_type(x, y))
    type_callable(function)(lambda context: typer)
    mixed = [(LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType)]
    for operands in [(LanesType,)] if arity == 1 else mixed:
        lower_builtin(function, *operands)(generate)  # type: ignore[no-untyped-call]


def _arithmetic(instruction: str) -> Callable[..., Any]:
    # "contract" fuses a multiplication with an addition, where the CPU can.
    return lambda builder, x, y: getattr(builder, instruction)(x, y, flags=["contract"])


def _llvm_function(name: str) -> Callable[..., Any]:
    def emit(builder: Any, x: Any) -> Any:
        full_name = f"llvm.{name}.v{WIDTH}{x.type.element.intrinsic_name}"
        kind = ir.FunctionType(x.type, [x.type])
        declare: Any = cgutils.get_or_insert_function
        return builder.call(declare(builder.module, kind, full_name), [x])

    return emit


def _less(builder: Any, x: Any, y: Any) -> Any:
    return builder.fcmp_ordered("<", x, y)


_extend(operator.add, 2, _arithmetic("fadd"))
_extend(operator.sub, 2, _arithmetic("fsub"))
_extend(operator.mul, 2, _arithmetic("fmul"))
_extend(operator.truediv, 2, _arithmetic("fdiv"))
_extend(operator.lt, 2, _less, FLAGS)
_extend(operator.gt, 2, lambda builder, x, y: _less(builder, y, x), FLAGS)
_extend(abs, 1, _llvm_function("fabs"))
_extend(math.sqrt, 1, _llvm_function("sqrt"))


def _primitive(typer: Callable[..., Any]) -> Any:
    return intrinsic(typer)


def _lanewise(kinds: Sequence[Any], emit: Callable[..., Any]) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_alike(context, builder, values, kinds))

    return (_common(*kinds) or SINGLES)(*kinds), generate


@_primitive
def single(typing: Any, x: Any) -> Any:
    """Lanes of float32, from a number or from other lanes."""
    return SINGLES(x), lambda context, builder, _, values: _converted(
        context, builder, values[0], x, SINGLES
    )


@_primitive
def double(typing: Any, x: Any) -> Any:
    """Lanes of float64, from a number or from other lanes."""
    return DOUBLES(x), lambda context, builder, _, values: _converted(
        context, builder, values[0], x, DOUBLES
    )


@_primitive
def minimum(typing: Any, x: Any, limit: Any) -> Any:
    """NaN gives `limit`."""
    return _lanewise((x, limit), lambda builder, a, b: builder.select(_less(builder, a, b), a, b))


@_primitive
def maximum(typing: Any, x: Any, limit: Any) -> Any:
    """NaN gives `limit`."""
    return _lanewise((x, limit), lambda builder, a, b: builder.select(_less(builder, b, a), a, b))


@_primitive
def where(typing: Any, flags: Any, x: Any, y: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(values[0], *_alike(context, builder, values[1:], (x, y)))

    return (_common(x, y) or SINGLES)(FLAGS, x, y), generate


@_primitive
def any_lane(typing: Any, flags: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = ir.IntType(WIDTH)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(FLAGS), generate


@_primitive
def nearest(typing: Any, x: Any) -> Any:
    """The nearest integers, up to 2²² or 2⁵¹. The oldest x86 CPUs have no instruction for it."""
    rounder = 1.5 * 2.0 ** (52 if x == DOUBLES else _FRACTION_BITS)

    def emit(builder: Any, value: Any) -> Any:
        large = value.type([rounder] * WIDTH)
        return builder.fsub(builder.fadd(value, large), large)

    return _lanewise((x,), emit)


@_primitive
def two_to(typing: Any, whole: Any) -> Any:
    """2 to the power of whole numbers from -126 to 127."""

    def emit(builder: Any, value: Any) -> Any:
        biased = builder.add(builder.fptosi(value, _INTEGERS), _INTEGERS([_EXPONENT_BIAS] * WIDTH))
        return builder.bitcast(builder.shl(biased, _INTEGERS([_FRACTION_BITS] * WIDTH)), value.type)

    return _lanewise((SINGLES,), emit)


@_primitive
def nearest_octave(typing: Any, x: Any) -> Any:
    """The base-2 logarithms of positive numbers, rounded to whole numbers."""

    def emit(builder: Any, value: Any) -> Any:
        bits = builder.sub(builder.bitcast(value, _INTEGERS), _INTEGERS([_ROOT_HALF_BITS] * WIDTH))
        return builder.sitofp(builder.ashr(bits, _INTEGERS([_FRACTION_BITS] * WIDTH)), value.type)

    return _lanewise((SINGLES,), emit)


@_primitive
def pair_sums(typing: Any, x: Any, y: Any) -> Any:
    """In each half: x₀ + x₁, x₂ + x₃, y₀ + y₁, y₂ + y₃. Both x86 and ARM do this in one step."""
    evens = (0, 2, 8, 10, 4, 6, 12, 14)

    def emit(builder: Any, first: Any, second: Any) -> Any:
        odds = _shuffled(builder, first, second, [lane + 1 for lane in evens])
        return builder.fadd(_shuffled(builder, first, second, evens), odds)

    return _lanewise((x, y), emit)


@_primitive
def lane(typing: Any, x: Any, index: Any) -> Any:
    return x.element(x, types.intp), lambda _, builder, __, values: builder.extract_element(*values)


@_primitive
def with_lane(typing: Any, x: Any, index: Any, number: Any) -> Any:
    """A copy of `x` with `number` at `index`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.insert_element(values[0], values[2], values[1])

    return x(x, types.intp, x.element), generate


@_primitive
def store_halves(typing: Any, x: Any, lower: Any, upper: Any, index: Any) -> Any:
    """Write four lanes to `lower[index:]` and the other four to `upper[index:]`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        whole, *pointers, place = values
        for first, pointer in zip((0, WIDTH // 2), pointers, strict=True):
            half = _shuffled(builder, whole, whole, range(first, first + WIDTH // 2))
            address = builder.bitcast(builder.gep(pointer, [place]), half.type.as_pointer())
            builder.store(half, address, align=4)

    return types.void(SINGLES, lower, upper, types.intp), generate


@_primitive
def polynomial_of(typing: Any, x: Any, coefficients: Any) -> Any:
    """Σ coefficients[i]·xⁱ by Horner's scheme."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        *others, total = (
            _converted(context, builder, builder.extract_value(values[1], i), types.float64, x)
            for i in range(len(coefficients))
        )
        for term in reversed(others):
            product = _arithmetic("fmul")(builder, total, values[0])
            total = _arithmetic("fadd")(builder, product, term)
        return total

    return x(x, coefficients), generate


def stack_lanes(count: int) -> Any:
    """A function that gives room for `count` lanes of float32, until its caller returns."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        allocate: Any = cgutils.alloca_once
        return allocate(builder, context.get_value_type(SINGLES), size=count)

    return _primitive(lambda typing: (pointer_type(SINGLES)(), generate))
