"""Writing LLVM functions that work on a server's structures, in few words."""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir

from scbridge.sc.plugins.abi import API_VERSION

VOID, BYTE, INT, LONG = ir.VoidType(), ir.IntType(8), ir.IntType(32), ir.IntType(64)
POINTER = BYTE.as_pointer()
NULL = POINTER(None)


class FunctionWriter:
    """A new function of `module`. Python's strings and integers stand for C's."""

    def __init__(self, module: Any, name: str, result: Any, *parameters: Any) -> None:
        self.function = ir.Function(module, ir.FunctionType(result, parameters), name)
        self.arguments = self.function.args
        self.builder = ir.IRBuilder(self.function.append_basic_block())
        self._module = module

    def field(self, structure: Any, offset: int, kind: Any = POINTER) -> Any:
        return self.builder.load(self.address(structure, offset, kind))

    def address(self, structure: Any, offset: int, kind: Any = BYTE) -> Any:
        at = self.builder.gep(structure, [LONG(int(offset))])
        return self.builder.bitcast(at, kind.as_pointer())

    def call(self, callee: Any, result: Any, *arguments: Any, rest: Sequence[Any] = ()) -> Any:
        """`callee` is a pointer, or the name of a C function. `rest` are variadic arguments."""
        fixed = [self.value(one) for one in arguments]
        kind = ir.FunctionType(result, [one.type for one in fixed], var_arg=bool(rest))
        if isinstance(callee, str):
            callee = self._module.globals.get(callee) or ir.Function(self._module, kind, callee)
        else:
            callee = self.builder.bitcast(callee, kind.as_pointer())
        return self.builder.call(callee, [*fixed, *map(self.value, rest)])

    def return_if(self, left: Any, comparison: str, right: Any, result: Any = None) -> None:
        with self.builder.if_then(self.builder.icmp_unsigned(comparison, left, self.value(right))):
            self.finish(result)

    def finish(self, result: Any = None) -> None:
        if result is None:
            self.builder.ret_void()
        else:
            self.builder.ret(self.value(result))

    def value(self, value: Any) -> Any:
        if isinstance(value, int):
            return INT(int(value))
        if isinstance(value, FunctionWriter):
            return value.function.bitcast(POINTER)
        if isinstance(value, str):
            text = bytearray(value.encode() + b"\0")
            constant = variable(self._module, ir.ArrayType(BYTE, len(text))(text))
            constant.global_constant = True
            return constant.bitcast(POINTER)
        return value


def variable(module: Any, initial: Any) -> Any:
    made = ir.GlobalVariable(module, initial.type, module.get_unique_name("data"))
    made.initializer, made.linkage = initial, "private"
    return made


def plugin_module(server_type: int) -> Any:
    """A module with two of a plugin's entry points. It still needs a `load`."""
    module = ir.Module()
    FunctionWriter(module, "api_version", INT).finish(API_VERSION)
    FunctionWriter(module, "server_type", INT).finish(server_type)
    return module
