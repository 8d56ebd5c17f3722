"""The loader of the embedded engine, in that engine's process. LLVM puts object code straight into
memory there, so it needs no library file and works on every system."""

import ctypes
import os
from ctypes import c_bool, c_char_p, c_int, c_void_p
from functools import cached_property
from pathlib import Path
from typing import Any

from scbridge.sc.plugins import protocol
from scbridge.sc.plugins.abi import SCSYNTH, SINE_SIZE, ArgumentsField, TableField, WorldField
from scbridge.sc.plugins.target import host_machine, host_target

_COMMAND = ctypes.CFUNCTYPE(None, *[c_void_p] * 4)
_STAGE = ctypes.CFUNCTYPE(c_bool, c_void_p, c_void_p)
_DEFINE = ctypes.CFUNCTYPE(c_bool, c_char_p, _COMMAND, c_void_p)
_ASYNCHRONOUS = ctypes.CFUNCTYPE(c_int, *[c_void_p] * 8, c_int, c_void_p)
# A command must have a cleanup. This C function does nothing, and needs no lock of Python's.
_NO_CLEANUP = ctypes.cast(ctypes.pythonapi.Py_IsInitialized, c_void_p)
_NAMES = 256  # of requests that may be under way at once


def _pointer_at(address: int) -> int:
    return c_void_p.from_address(address).value or 0


class JitLoader:
    """It must live for as long as the engine. `world` is the capsule that nanosynth gave."""

    def __init__(self, world: object) -> None:
        unwrap = ctypes.pythonapi.PyCapsule_GetPointer
        unwrap.restype, unwrap.argtypes = c_void_p, [ctypes.py_object, c_char_p]
        self._table = _pointer_at(_pointer_at(unwrap(world, b"WorldHandle")) + WorldField.TABLE)
        if ctypes.c_uint32.from_address(self._table).value != SINE_SIZE:
            raise ValueError("the engine's plugin interface is not the one that scbridge knows")
        self._folder = Path(os.environ[protocol.FOLDER_VARIABLE])
        self._loaded: set[str] = set()
        greeting = str(protocol.Greeting(host_machine(), SCSYNTH, "jit"))
        self._greeting = ctypes.create_string_buffer(greeting.encode())
        self._names = [ctypes.create_string_buffer(protocol.FILE_DIGITS + 1) for _ in range(_NAMES)]
        self._requests = 0
        self._start = _ASYNCHRONOUS(_pointer_at(self._table + TableField.ASYNCHRONOUS))
        self._stage = _STAGE(self._load_requested)
        self._commands = {protocol.HELLO: _COMMAND(self._hello), protocol.LOAD: _COMMAND(self._ask)}
        define = _DEFINE(_pointer_at(self._table + TableField.DEFINE_COMMAND))
        for name, command in self._commands.items():
            define(name.encode(), command, None)
        print(greeting, flush=True)
        for path in sorted(self._folder.with_name(protocol.AT_START).glob("*.o")):
            self._load(path)

    def _hello(self, world: int, user: int, arguments: int, reply_to: int) -> None:
        self._start(world, reply_to, self._greeting, None, None, None, None, _NO_CLEANUP, 0, None)

    def _ask(self, world: int, user: int, arguments: int, reply_to: int) -> None:
        """It runs on the audio thread, so it hands the work to the one that reads SynthDefs."""
        at, size = _pointer_at(arguments + ArgumentsField.NEXT), protocol.FILE_DIGITS // 2
        if at + size <= _pointer_at(arguments + ArgumentsField.END):
            self._requests += 1
            name = self._names[self._requests % _NAMES]
            name.value = ctypes.string_at(at, size).hex().encode()
            self._start(world, reply_to, name, name, self._stage, None, None, _NO_CLEANUP, 0, None)

    def _load_requested(self, world: int, name: int) -> bool:
        file = ctypes.string_at(name).decode()
        try:
            if file not in self._loaded:  # a request that was repeated must not define it twice
                self._load(self._folder / f"{file}.o")
                self._loaded.add(file)
        except Exception as error:  # nothing may be raised into the engine
            print(protocol.NOT_LOADED % (file, error), end="", flush=True)
        return file in self._loaded

    @cached_property
    def _linker(self) -> Any:
        import llvmlite.binding as llvm

        from scbridge.sc.plugins.codegen import target_machine

        machine = target_machine(host_target(jit=True))
        return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)

    def _load(self, path: Path) -> None:
        code = path.read_bytes()
        import llvmlite.binding as llvm

        from scbridge.sc.plugins.elf import imports_of

        linker = self._linker
        # LLVM would end the process for a symbol that it cannot find.
        for symbol in imports_of(code) if code.startswith(b"\x7fELF") else ():
            if not llvm.address_of_symbol(symbol) and symbol != "_GLOBAL_OFFSET_TABLE_":
                raise ValueError(f"undefined symbol: {symbol}")
        linker.add_object_file(llvm.ObjectFileRef.from_data(code))
        linker.finalize_object()
        # Each object has a `load`, and the name stands for the latest.
        ctypes.CFUNCTYPE(None, c_void_p)(linker.get_function_address("load"))(self._table)
