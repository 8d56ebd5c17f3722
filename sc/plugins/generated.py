"""The code of ours that runs inside a server: the loader, and the report of a unit's fault."""

from typing import Any

from llvmlite import ir

from scbridge.sc.plugins import protocol
from scbridge.sc.plugins.abi import SINE_SIZE, ArgumentsField, TableField, UnitField
from scbridge.sc.plugins.ir import (
    BYTE,
    INT,
    LONG,
    NULL,
    POINTER,
    VOID,
    FunctionWriter,
    plugin_module,
    variable,
)
from scbridge.sc.plugins.protocol import Greeting

_TRUE, _FALSE = BYTE(1), BYTE(0)
_RTLD_NOW, _RTLD_NOLOAD, _W_OK = 2, 4, 2
_PATH_MAX = 4096


def fault_reporter(name: str) -> str:
    module = ir.Module()
    printed = variable(module, INT(0))  # a bit for each code, as a line for each note would flood
    code = FunctionWriter(module, "report_fault", VOID, POINTER, POINTER, INT)
    table, unit, fault = code.arguments
    node, address = code.field(unit, UnitField.PARENT), protocol.fault_address(name)
    code.call(code.field(table, TableField.SEND_NODE_REPLY), VOID, node, fault, address, 0, NULL)
    build = code.builder
    bit, before = build.shl(INT(1), build.and_(fault, INT(31))), build.load(printed)
    code.return_if(build.and_(before, bit), "!=", 0)
    build.store(build.or_(before, bit), printed)
    code.call(code.field(table, TableField.PRINT), INT, protocol.fault_format(name), rest=[fault])
    code.finish()
    return str(module)


def loader(machine: str, server_type: int, *, read_only: bool) -> str:
    """A plugin that loads others on request. With `read_only`, not if it could write to them."""
    return _Loader(Greeting(machine, server_type, "library"), read_only).text


class _Loader:
    def __init__(self, greeting: Greeting, read_only: bool) -> None:
        self._module = plugin_module(greeting.server_type)
        self._table, self._folder, self._greeting = (variable(self._module, NULL) for _ in range(3))
        self._succeed = self._function("succeed", BYTE, 2)
        self._succeed.finish(_TRUE)
        self._write_entry(greeting, read_only)
        self.text = str(self._module)

    def _function(self, name: str, result: Any, pointers: int) -> FunctionWriter:
        return FunctionWriter(self._module, name, result, *[POINTER] * pointers)

    def _service(self, code: FunctionWriter, field: TableField) -> Any:
        return code.field(code.builder.load(self._table), field)

    def _write_entry(self, greeting: Greeting, read_only: bool) -> None:
        code = self._function("load", VOID, 1)
        (table,), build = code.arguments, code.builder
        code.return_if(code.field(table, 0, INT), "!=", SINE_SIZE)
        folder = code.call("getenv", POINTER, protocol.FOLDER_VARIABLE)
        code.return_if(folder, "==", NULL)
        build.store(table, self._table)
        build.store(folder, self._folder)
        define = code.field(table, TableField.DEFINE_COMMAND)
        code.call(define, BYTE, protocol.HELLO, self._hello_command(), NULL)
        if read_only:
            build.store(code.value(str(greeting._replace(way="writable"))), self._greeting)
            code.return_if(code.call("access", INT, folder, _W_OK), "==", 0)
        build.store(code.value(str(greeting)), self._greeting)
        code.call(define, BYTE, protocol.LOAD, self._load_command(), NULL)
        code.call(code.field(table, TableField.PRINT), INT, "%s\n", rest=[str(greeting)])
        code.finish()

    def _hello_command(self) -> FunctionWriter:
        nothing = self._function("nothing", VOID, 2)
        nothing.finish()
        code = self._function("hello_command", VOID, 4)
        self._hand_over(code, code.builder.load(self._greeting), self._succeed, nothing)
        return code

    def _load_command(self) -> FunctionWriter:
        """It runs on the audio thread, so it only turns the two numbers into a name."""
        release = self._function("release", VOID, 2)
        release.call(self._service(release, TableField.RT_FREE), VOID, *release.arguments)
        release.finish()

        code = self._function("load_command", VOID, 4)
        (world, _, arguments, _), build = code.arguments, code.builder
        at = code.field(arguments, ArgumentsField.NEXT)
        code.return_if(code.address(at, 8), ">", code.field(arguments, ArgumentsField.END))
        halves = [build.bswap(build.load(code.address(at, half, INT), align=1)) for half in (0, 4)]
        size = LONG(protocol.FILE_DIGITS + 1)
        name = code.call(self._service(code, TableField.RT_ALLOC), POINTER, world, size)
        code.return_if(name, "==", NULL)
        code.call("snprintf", INT, name, size, "%08x%08x", rest=halves)
        self._hand_over(code, name, self._open_library(), release)
        return code

    def _hand_over(
        self, code: FunctionWriter, name: Any, work: FunctionWriter, cleanup: FunctionWriter
    ) -> None:
        """`work` runs on the thread that reads SynthDefs. If it succeeds, /done `name` is sent."""
        world, _, _, reply_to = code.arguments
        stages = work, self._succeed, self._succeed, cleanup
        start = self._service(code, TableField.ASYNCHRONOUS)
        code.call(start, INT, world, reply_to, name, name, *stages, 0, NULL)
        code.finish()

    def _open_library(self) -> FunctionWriter:
        code = self._function("open_library", BYTE, 2)
        (_, name), build = code.arguments, code.builder
        path, folder = build.alloca(BYTE, _PATH_MAX), build.load(self._folder)
        code.call("snprintf", INT, path, LONG(_PATH_MAX), "%s/%s.so", rest=[folder, name])
        # A request that was repeated must not define its unit twice.
        earlier = code.call("dlopen", POINTER, path, _RTLD_NOW | _RTLD_NOLOAD)
        code.return_if(earlier, "!=", NULL, _TRUE)
        library = code.call("dlopen", POINTER, path, _RTLD_NOW)
        with build.if_then(build.icmp_unsigned("==", library, NULL)):
            cause = [name, code.call("dlerror", POINTER)]
            code.call(self._service(code, TableField.PRINT), INT, protocol.NOT_LOADED, rest=cause)
            code.finish(_FALSE)
        entry = code.call("dlsym", POINTER, library, "load")
        code.return_if(entry, "==", NULL, _FALSE)
        code.call(entry, VOID, build.load(self._table))
        code.finish(_TRUE)
        return code
