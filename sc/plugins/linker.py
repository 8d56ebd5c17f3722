"""Links one relocatable object into a shared library for Linux, on x86-64 or aarch64.

The library has two segments. The first is read-only: headers, the tables of the system's loader,
a stub for each import, code and constants. The second is writable: slots for addresses, and data.
"""

import struct
from collections.abc import Sequence

from scbridge.sc.plugins.abi import EXPORTS
from scbridge.sc.plugins.elf import UNDEFINED, LinkError, Relocation, Symbol, read_object
from scbridge.sc.plugins.relocations import ARCHITECTURES, STUB_SIZE

_LIBRARIES = ("libm.so.6", "libc.so.6")
_MAX_BYTES = 1 << 30
_HEADER = struct.Struct("<16sHHIQQQIHHHHHH")
_SEGMENT = struct.Struct("<IIQQQQQQ")
_SYMBOL = struct.Struct("<IBBHQQ")
_RELOCATION = struct.Struct("<QIIq")
_TAG = struct.Struct("<QQ")
_SEGMENTS, _MAX_TAGS = 4, 12
_LOAD, _DYNAMIC, _STACK = 1, 2, 0x6474E551  # types of segment
_READ_EXECUTE, _READ_WRITE = 5, 6
_NEEDED, _HASH, _STRINGS, _SYMBOLS, _RELA, _RELA_SIZE, _RELA_ENTRY = 1, 4, 5, 6, 7, 8, 9  # tags
_STRINGS_SIZE, _SYMBOL_ENTRY = 10, 11
_GLOBAL, _GLOBAL_FUNCTION = 0x10, 0x12


def link(code: bytes, exports: Sequence[str] = EXPORTS) -> bytes:
    """A library that shows `exports`, and takes what `code` lacks from libm and libc."""
    return _Library(code, exports).file()


class _Library:
    def __init__(self, code: bytes, exports: Sequence[str]) -> None:
        self._object = read_object(code)
        if self._object.machine not in ARCHITECTURES:
            raise LinkError("Only code for x86-64 and aarch64 can be linked.")
        self._architecture = ARCHITECTURES[self._object.machine]
        self._imports = self._object.imports
        defined = {one.name: one for one in self._object.symbols if one.section != UNDEFINED}
        if missing := set(exports) - defined.keys():
            raise LinkError(f"The object code does not define {', '.join(sorted(missing))}.")
        self._symbols = [*self._imports, *(defined[name] for name in exports)]
        names = [*_LIBRARIES, *(symbol.name for symbol in self._symbols)]
        self._strings = b"\0" + b"".join(name.encode() + b"\0" for name in names)
        self._end = 0
        self._lay_out()

    def _reserve(self, size: int, alignment: int = 8) -> int:
        start = -(-self._end // alignment) * alignment
        self._end = start + size
        if self._end > _MAX_BYTES:
            raise LinkError("The code and its arrays are too large for a plugin.")
        return start

    def _lay_out(self) -> None:
        """Give everything its address."""
        architecture, relocations = self._architecture, self._object.relocations
        indirect = {one.symbol for one in relocations if one.kind in architecture.indirect}
        slotted = sorted(indirect.union(self._imports))
        pointers = len(slotted) + sum(one.kind == architecture.pointer for one in relocations)

        self._reserve(_HEADER.size + _SEGMENTS * _SEGMENT.size)
        self._hash_at = self._reserve(4 * (len(self._symbols) + 4))
        self._symbols_at = self._reserve(_SYMBOL.size * (len(self._symbols) + 1))
        self._strings_at = self._reserve(len(self._strings))
        self._pointers_at = self._reserve(_RELOCATION.size * pointers)
        self._stubs = {symbol: self._reserve(STUB_SIZE, STUB_SIZE) for symbol in self._imports}
        self._sections: dict[int, int] = {}
        self._place_sections(writable=False, zeros=False)
        self._code_end = self._reserve(0)

        # A gap of one page, which the file leaves out, keeps the segments on different pages.
        self._end += architecture.page_size
        self._tags_at = self._reserve(_TAG.size * _MAX_TAGS)
        self._slots = {symbol: self._reserve(8) for symbol in slotted}
        self._place_sections(writable=True, zeros=False)
        self._data_end = self._end
        self._place_sections(writable=True, zeros=True)

    def _place_sections(self, *, writable: bool, zeros: bool) -> None:
        for number, section in self._object.sections.items():
            if (section.writable, section.data is None) == (writable, zeros):
                self._sections[number] = self._reserve(section.size, section.alignment)

    def _address(self, symbol: Symbol) -> int:
        if symbol.section == UNDEFINED:
            return self._stubs[symbol]
        if symbol.section not in self._sections or symbol.offset > _MAX_BYTES:
            raise LinkError(f"The symbol {symbol.name!r} is in no section that is loaded.")
        return self._sections[symbol.section] + symbol.offset

    def file(self) -> bytes:
        self._image = bytearray(self._data_end)
        self._pointers: list[bytes] = []
        for number, section in self._object.sections.items():
            if section.data:
                self._write(self._sections[number], section.data)
        for symbol, slot in self._slots.items():
            self._point(slot, symbol, 0)
        for symbol, stub in self._stubs.items():
            self._write(stub, self._architecture.stub(stub, self._slots[symbol]))
        for relocation in self._object.relocations:
            self._relocate(relocation)
        self._write_tables()
        self._write_headers()
        return bytes(self._image[: self._code_end] + self._image[self._tags_at :])

    def _write(self, address: int, data: bytes) -> None:
        self._image[address : address + len(data)] = data

    def _relocate(self, relocation: Relocation) -> None:
        number, offset, kind, symbol, addend = relocation
        section, place = self._object.sections[number], self._sections[number] + offset
        is_pointer = kind == self._architecture.pointer
        if offset + (8 if is_pointer else 4) > len(section.data or b"") or abs(addend) > _MAX_BYTES:
            raise LinkError("The object code is damaged.")
        if is_pointer and not section.writable:
            raise LinkError(f"{section.name} holds an address. Compile position-independent code.")
        if is_pointer:
            return self._point(place, symbol, addend)
        is_indirect = kind in self._architecture.indirect
        address = (self._slots[symbol] if is_indirect else self._address(symbol)) + addend
        word = int.from_bytes(self._image[place : place + 4], "little")
        word = self._architecture.relocate(kind, word, place, address)
        self._write(place, word.to_bytes(4, "little"))

    def _point(self, place: int, symbol: Symbol, addend: int) -> None:
        """Have the system's loader store an address at `place`."""
        if symbol.section == UNDEFINED:
            entry = self._architecture.pointer, self._symbols.index(symbol) + 1, addend
        else:
            entry = self._architecture.relative, 0, self._address(symbol) + addend
        self._pointers.append(_RELOCATION.pack(place, *entry))

    def _string(self, text: str) -> int:
        return self._strings.index(b"\0" + text.encode() + b"\0") + 1

    def _write_tables(self) -> None:
        # One bucket, whose chain runs from the last symbol to the first, serves for so few.
        count = len(self._symbols)
        table = 1, count + 1, count, 0, *range(count)
        self._write(self._hash_at, struct.pack(f"<{len(table)}I", *table))
        for number, symbol in enumerate(self._symbols, 1):
            is_ours = symbol.section != UNDEFINED
            kind, address = (_GLOBAL_FUNCTION, self._address(symbol)) if is_ours else (_GLOBAL, 0)
            entry = _SYMBOL.pack(self._string(symbol.name), kind, 0, is_ours, address, 0)
            self._write(self._symbols_at + number * _SYMBOL.size, entry)
        self._write(self._strings_at, self._strings)
        self._write(self._pointers_at, pointers := b"".join(self._pointers))

        tags = [(_NEEDED, self._string(library)) for library in _LIBRARIES]
        tags += [
            (_HASH, self._hash_at),
            (_SYMBOLS, self._symbols_at),
            (_SYMBOL_ENTRY, _SYMBOL.size),
        ]
        tags += [(_STRINGS, self._strings_at), (_STRINGS_SIZE, len(self._strings))]
        if pointers:
            tags += [(_RELA, self._pointers_at), (_RELA_SIZE, len(pointers))]
            tags += [(_RELA_ENTRY, _RELOCATION.size)]
        self._write(self._tags_at, b"".join(_TAG.pack(*tag) for tag in tags))

    def _write_headers(self) -> None:
        page, code, data = self._architecture.page_size, self._code_end, self._tags_at
        stored, whole, tags = self._data_end - data, self._end - data, _TAG.size * _MAX_TAGS
        # Type, rights, place in the file, address twice, size in the file and in memory, alignment.
        segments = (
            (_LOAD, _READ_EXECUTE, 0, 0, 0, code, code, page),
            (_LOAD, _READ_WRITE, code, data, data, stored, whole, page),
            (_DYNAMIC, _READ_WRITE, code, data, data, tags, tags, 8),
            (_STACK, _READ_WRITE, 0, 0, 0, 0, 0, 16),  # without it the stack is made executable
        )
        shared_library, machine, size = 3, self._object.machine, _HEADER.size
        identity = b"\x7fELF\x02\x01\x01", shared_library, machine, 1
        header = _HEADER.pack(*identity, 0, size, 0, 0, size, _SEGMENT.size, _SEGMENTS, 64, 0, 0)
        self._write(0, header + b"".join(_SEGMENT.pack(*segment) for segment in segments))
