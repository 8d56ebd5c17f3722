"""Named fields in a block of memory, for compiled code that keeps its state in a server."""

from collections.abc import Callable
from typing import Annotated, Any, Generic, TypeVar, cast, get_type_hints

from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from scbridge.kernels.checks import Floats
from scbridge.kernels.compiling.lanes import (
    DOUBLES,
    SINGLES,
    WIDTH,
    Lanes,
    LanesType,
    Pointer,
    pointer_type,
)

SingleLanes = Annotated[Lanes, SINGLES]
DoubleLanes = Annotated[Lanes, DOUBLES]
_PLAIN = {int: types.int64, float: types.float64}
_WORD = 8  # bytes; all that a server promises of a unit's alignment
Fields = TypeVar("Fields")


class _StructType(types.Type):
    def __init__(self, name: str, fields: dict[str, tuple[Any, int]]) -> None:
        self.fields = fields  # the type of each, and its offset in bytes
        super().__init__(name)


register_model(_StructType)(models.OpaqueModel)


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _StructType

    def generic_resolve(self, struct: _StructType, name: str) -> Any:  # type: ignore[override]
        return struct.fields[name][0] if name in struct.fields else None


def _address(context: Any, builder: Any, struct: _StructType, base: Any, name: str) -> Any:
    kind, offset = struct.fields[name]
    address = builder.gep(base, [ir.IntType(64)(offset)])
    return builder.bitcast(address, context.get_value_type(kind).as_pointer())


@lower_getattr_generic(_StructType)  # type: ignore[no-untyped-call, untyped-decorator]
def _read(context: Any, builder: Any, struct: _StructType, base: Any, name: str) -> Any:
    return builder.load(_address(context, builder, struct, base, name), align=_WORD)


@lower_setattr_generic(_StructType)  # type: ignore[no-untyped-call, untyped-decorator]
def _write(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    (struct, given), (base, value) = signature.args, values
    value = context.cast(builder, value, given, struct.fields[name][0])
    builder.store(value, _address(context, builder, struct, base, name), align=_WORD)


def _size_of(kind: Any) -> int:
    return WIDTH * kind.element.bitwidth // 8 if isinstance(kind, LanesType) else _WORD


class Struct(Generic[Fields]):
    """The layout of a class whose annotations are `int`, `float` and lanes.

    In compiled code, `at(pointer, index)` gives those fields as they lie from `pointer[index]` on.
    They take up `words` float64s.
    """

    def __init__(self, annotated: type[Fields]) -> None:
        fields, size = {}, 0
        for name, hint in get_type_hints(annotated, include_extras=True).items():
            kind = _PLAIN.get(hint) or hint.__metadata__[0]
            fields[name] = kind, size
            size += _size_of(kind)
        struct = _StructType(annotated.__name__, fields)

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            address = builder.gep(values[0], [values[1]])
            return builder.bitcast(address, context.get_value_type(struct))

        def at(typing: Any, pointer: Any, index: Any) -> Any:
            return struct(pointer, types.intp), generate

        self.words = size // _WORD
        self.at = cast(Callable[[Pointer, int], Fields], intrinsic(at))


def _singles_at(typing: Any, pointer: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(builder.gep(values[0], [values[1]]), ir.FloatType().as_pointer())

    return pointer_type(types.float32)(pointer, types.intp), generate


def _pointer_to(typing: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.make_array(array)(context, builder, values[0]).data

    return pointer_type(array.dtype)(array), generate


pointer_to = cast(Callable[[Floats], Pointer], intrinsic(_pointer_to))
# The memory from `pointer[index]` on, as float32s.
singles_at = cast(Callable[[Pointer, int], Pointer], intrinsic(_singles_at))
