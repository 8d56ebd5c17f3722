"""From numba's LLVM IR, which leans on this process, to IR that can run in another.

The result defines `@function` in numba's calling convention. It imports only mathematics, holds no
address, and reads the same in every process. An exception is its fault number, as a pointer.
"""

import ctypes
import hashlib
import pickle
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt
from numpy.lib.array_utils import byte_bounds

from scbridge.native import faults
from scbridge.native.reshape import with_reshape

_MATHEMATICS = """
    sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh sincos exp exp2 exp10 expm1
    log log2 log10 log1p pow sqrt cbrt hypot fmod remainder floor ceil rint nearbyint trunc round
    fma fmax fmin fabs copysign ldexp frexp modf nextafter erf erfc tgamma lgamma
"""
_ALLOWED_IMPORTS = {
    *(name + precision for name in _MATHEMATICS.split() for precision in ("", "f")),
    *("memcpy", "memmove", "memset", "memcmp", "bcmp"),
    *("_hypot", "_hypotf"),  # on Windows
}
# numba wraps these in functions of its own.
_IN_C = {"numba_gamma": "tgamma", "numba_ldexp": "ldexp", "numba_frexp": "frexp"}
_MOST_ARRAY_BYTES = 64 << 20

_REFERENCE_COUNTING = re.compile(r"^ +(?:tail )?call void @NRT_(?:in|de)cref\(.*\n", re.M)
_PICKLE = re.compile(r'^@\.const\.pickledata\.(\w+) = .* c"(.*)"', re.M)
_EXCEPTION = re.compile(r"(?<!^)@\.const\.picklebuf\.(\w+)[.\d]*", re.M)
_ADDRESS = re.compile(r"^(@numba\.dynamic\.globals\.([0-9a-f]+)[.\d]*) = .*", re.M)
_CALLED_LATER = re.compile(r'^(@"?\.numba\.unresolved\$([^" ]+)"?) = .*', re.M)
_THIS_PROCESS = re.compile(r"^(?:; ModuleID|source_filename|target ).*\n| *; preds = .*", re.M)


class NotPortable(ValueError):
    """Its text follows the function's name in a sentence."""


class Portable(NamedTuple):
    ir: str
    exceptions: list[str]  # in the order of their fault numbers
    arrays: list[str]  # large ones, which another module has to define: see `array_symbol`


def exception_text(pickled: bytes) -> str:
    """For an exception as numba stores it in compiled code."""
    kind, arguments, *_ = pickle.loads(pickled)
    constants = (repr(one) for one in arguments or () if isinstance(one, str | int | float))
    return f"{kind.__name__}({', '.join(constants)})" if kind else "an exception"


def array_bytes(array: npt.NDArray[Any]) -> bytes:
    """The memory that it lies in, with the gaps that its strides leave."""
    low, high = byte_bounds(array)
    return ctypes.string_at(low, high - low)


def array_symbol(data: bytes) -> str:
    return f"array.{hashlib.sha256(data).hexdigest()[:24]}"


def _unescaped(text: str) -> bytes:
    def byte(match: re.Match[bytes]) -> bytes:
        return b"\\" if match[1] == b"\\" else bytes.fromhex(match[1].decode())

    return re.sub(rb"\\(\\|\w\w)", byte, text.encode())


def _number_exceptions(text: str) -> tuple[str, list[str]]:
    pickles, exceptions = dict(_PICKLE.findall(text)), []

    def number(match: re.Match[str]) -> str:
        said = exception_text(_unescaped(pickles[match[1]]))
        if said not in exceptions:
            exceptions.append(said)
        code = faults.FIRST_EXCEPTION + exceptions.index(said)
        return f"inttoptr (i64 {code if code <= faults.LAST_EXCEPTION else faults.RAISED} to ptr)"

    return _EXCEPTION.sub(number, text), exceptions


def _name_arrays(text: str, arrays: Sequence[npt.NDArray[Any]]) -> str:
    """numba copies small arrays into the code, but points into this process for the others."""
    at_address = {array.ctypes.data: array for array in sorted(arrays, key=np.size)}
    symbols: dict[str, int] = {}

    def name(match: re.Match[str]) -> str:
        if (array := at_address.get(address := int(match[2], 16))) is None:
            return f"{match[1]} = external global ptr"
        low, high = byte_bounds(array)
        if sum(symbols.values()) + high - low > _MOST_ARRAY_BYTES:
            raise NotPortable(f"reads more than {_MOST_ARRAY_BYTES >> 20} MB of arrays")
        symbols[symbol := array_symbol(array_bytes(array))] = high - low
        place = f"getelementptr (i8, ptr @{symbol}, i64 {address - low})"
        return f"{match[1]} = internal constant ptr {place}"

    text = _ADDRESS.sub(name, text)
    for array in arrays:  # each also points at its Python object, which compiled code never reads
        text = text.replace(f"inttoptr (i64 {id(array)} to ptr)", "null")
    return text + "".join(f"\n@{symbol} = external constant i8" for symbol in symbols)


def _only_what_is_used(text: str, entry: str) -> Any:
    from llvmlite import binding

    module = binding.parse_assembly(text, binding.create_context())
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration:
            value.linkage = "external" if value.name == entry else "internal"
    machine = binding.Target.from_default_triple().create_target_machine()
    builder = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options())
    passes = binding.create_new_module_pass_manager()
    passes.add_sccp_pass()  # turns a call through a constant pointer into a plain one
    passes.add_global_dead_code_eliminate_pass()
    passes.add_strip_dead_prototype_pass()
    passes.run(module, builder)
    return module


def _require_allowed(imports: Sequence[str]) -> None:
    refused = [
        name
        for name in imports
        if name not in _ALLOWED_IMPORTS and not re.match(r"array\.|llvm\.(?!x86|aarch64)", name)
    ]
    if any("rnd" in name or "random" in name for name in refused):
        raise NotPortable("uses numba's random numbers; keep a generator in state instead")
    if any(name.startswith("NRT_") for name in refused):
        raise NotPortable(
            "allocates memory. So does making an array, a list or a string, assigning one slice to "
            "another, or raising with a variable: keep arrays in state, and work on them in loops"
        )
    if any("gil" in name or name.startswith("Py") for name in refused):
        raise NotPortable("needs the Python interpreter, as print and numpy.dot do")
    if refused:
        raise NotPortable(f"needs {refused[0]}, which a server does not have")


def portable(compiled: Any, arrays: Sequence[npt.NDArray[Any]] = ()) -> Portable:
    """Of a numba function with one signature. `arrays` are those that it can see."""
    (result,) = compiled.overloads.values()
    entry = result.fndesc.mangled_name
    # Where nothing is allocated there is nothing to count.
    text = _REFERENCE_COUNTING.sub("", result.library.get_llvm_str())
    text, exceptions = _number_exceptions(text)
    text = _CALLED_LATER.sub(r"\1 = internal constant ptr @\2", _name_arrays(text, arrays))
    module = _only_what_is_used(with_reshape(text), entry)

    values = [*module.functions, *module.global_variables]
    for index, value in enumerate(one for one in values if not one.is_declaration):
        value.name = "function" if value.name == entry else f"local.{index}"
    imports = [value for value in values if value.is_declaration]
    for value in imports:
        value.name = _IN_C.get(value.name, value.name)
    names = [value.name for value in imports]
    _require_allowed(names)
    # What is left of numba's names, which count the functions of a process, is in metadata.
    text = re.sub(r'!"_ZN[^"]*"', '!""', _THIS_PROCESS.sub("", str(module)))
    return Portable(text, exceptions, [name for name in names if name.startswith("array.")])
