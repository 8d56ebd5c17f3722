"""Small pieces of LLVM IR, as text."""

import struct
from collections.abc import Iterable

import numpy as np
import numpy.typing as npt


def lines(pieces: Iterable[str]) -> str:
    return "\n".join(pieces)


def double(value: float) -> str:
    """LLVM takes a decimal only if it is exact, so this is the number's bits."""
    return f"0x{struct.pack('>d', value).hex()}"


def constant_bytes(name: str, data: bytes, linkage: str = "private") -> str:
    escaped = "\\" + data.hex("\\") if data else ""
    return f'@{name} = {linkage} constant [{len(data)} x i8] c"{escaped}", align 32'


def field(name: str, kind: str, record: str, offset: int) -> str:
    """Load `%name` from a byte offset, whose address is then `%name.at`."""
    return (
        f"%{name}.at = getelementptr i8, ptr %{record}, i64 {int(offset)}\n"
        f"%{name} = load {kind}, ptr %{name}.at"
    )


def item(name: str, kind: str, array: str, index: int | str) -> str:
    """Load `%name` from an array of `kind`."""
    return (
        f"%{name}.at = getelementptr {kind}, ptr %{array}, i64 {index}\n"
        f"%{name} = load {kind}, ptr %{name}.at"
    )


def copy(to: str, source: str, size: int | str) -> str:
    return f"call void @llvm.memcpy.p0.p0.i64(ptr {to}, ptr {source}, i64 {size}, i1 false)"


def clear(pointer: str, size: int | str) -> str:
    return f"call void @llvm.memset.p0.i64(ptr {pointer}, i8 0, i64 {size}, i1 false)"


def state_array(pointer: str, size: int | str) -> str:
    """The arguments in which numba passes an array of float64 that nothing owns."""
    return f"ptr null, ptr null, i64 {size}, i64 8, ptr {pointer}, i64 {size}, i64 8"


def without_trailing_zeros(state: npt.NDArray[np.float64]) -> bytes:
    """What has to be copied into cleared memory to give `state`."""
    return state.tobytes().rstrip(b"\0")
