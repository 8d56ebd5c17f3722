"""A Python function of one sample, compiled once for a server and for this process."""

import ctypes
import json
from collections.abc import Sequence
from types import FunctionType
from typing import Any

from scbridge.native import faults
from scbridge.native.calling import Prototype, call_by_address, guarded_call
from scbridge.native.fuel import with_fuel
from scbridge.native.hashing import digest
from scbridge.native.ir_text import constant_bytes
from scbridge.native.portable import (
    NotPortable,
    Portable,
    array_bytes,
    array_symbol,
    exception_text,
    portable,
)
from scbridge.native.references import References, with_checked_helpers
from scbridge.sc.plugins.cache import store, stored


class _NumbaException(ctypes.Structure):
    _fields_ = (("pickled", ctypes.c_void_p), ("size", ctypes.c_int32))


class SampleFunction:
    """`function(state, first, [sample_rate], *controls)`, which gives a number or a tuple of them.

    If it cannot leave this process, `why_not_portable` says why. It then has no guards but numba's
    bounds checks, and no `key`.
    """

    def __init__(self, function: FunctionType, controls: int, *, takes_rate: bool) -> None:
        self.why_not_portable, self.key = "", ""
        self.exceptions: list[str] = []
        self._ir = ""
        self._arrays: dict[str, bytes] = {}  # the large ones, as they are now
        self._prototype = Prototype(controls, takes_rate, ())
        self.is_ours = (function.__module__ or "").startswith("scbridge.stock.")
        references = References(function)
        entry = references.fingerprint and digest(references.fingerprint, self.is_ours)
        if entry and (found := stored(entry)):
            results, *made = json.loads(found)
            self._adopt(results, Portable(*made), references)
        elif (compiled := self._compile(function, references)) and entry:
            store(entry, json.dumps([self._prototype.results, *compiled]).encode())

    @property
    def channels(self) -> int:
        return len(self._prototype.results)

    def _compile(self, function: FunctionType, references: References) -> Portable | None:
        from scbridge.native.compiling import compiled_sample_function

        numbers = 1 + self._prototype.takes_rate + self._prototype.controls
        compiled, results = compiled_sample_function(with_checked_helpers(function), numbers)
        try:
            made = portable(compiled, references.arrays)
            made = made._replace(ir=with_fuel(made.ir, count_loops=not self.is_ours))
        except NotPortable as error:
            self.why_not_portable = str(error)
            self._prototype = self._prototype._replace(results=results)
            self._call_in_place(compiled)
            return None
        self._adopt(results, made, references)
        return made

    def _adopt(self, results: Sequence[str], made: Portable, references: References) -> None:
        self._prototype = self._prototype._replace(results=tuple(results))
        self._ir, self.exceptions = made.ir, made.exceptions
        self._call = guarded_call(self._prototype)
        self.key = digest(made, self._prototype)
        for data in map(array_bytes, references.arrays if made.arrays else ()):
            if (symbol := array_symbol(data)) in made.arrays:
                self._arrays[symbol] = data

    def _call_in_place(self, compiled: Any) -> None:
        (result,) = compiled.overloads.values()
        function = result.library.get_pointer_to_function(result.fndesc.mangled_name)
        callback = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p)(self._number_exception)
        self._kept_alive = compiled, callback
        address = ctypes.cast(callback, ctypes.c_void_p).value or 0
        self._call = call_by_address(self._prototype, function, address)

    def _number_exception(self, address: int | None) -> int:
        if not address:
            return faults.RAISED
        record = _NumbaException.from_address(address)
        said = exception_text(ctypes.string_at(record.pickled, record.size))
        if said not in self.exceptions:
            self.exceptions.append(said)
        return faults.FIRST_EXCEPTION + self.exceptions.index(said)

    def modules(self) -> list[str]:
        """The IR that defines `@sample`."""
        arrays = [constant_bytes(name, data, "") for name, data in self._arrays.items()]
        return [self._call, self._ir, *arrays]
