"""Reading a relocatable ELF object: 64 bits, little-endian."""

import struct
from typing import NamedTuple

_MAGIC = b"\x7fELF\x02\x01"
_RELOCATABLE = 1
_SYMBOL_TABLE, _RELOCATIONS, _ZEROS = 2, 4, 8  # types of section
_WRITE, _ALLOCATE, _THREAD_LOCAL = 1, 2, 0x400  # their flags
_CONSTRUCTORS = (14, 15, 16)
UNDEFINED = 0  # the section of a symbol that is imported


class LinkError(ValueError):
    """Object code is damaged, or needs something that this linker does not do."""


class Section(NamedTuple):
    name: str
    size: int
    alignment: int
    writable: bool
    data: bytes | None  # None if it is all zeros


class Symbol(NamedTuple):
    name: str
    section: int
    offset: int


class Relocation(NamedTuple):
    """A place in a section that must be made to refer to `symbol` plus `addend`."""

    section: int
    offset: int
    kind: int
    symbol: Symbol
    addend: int


class ObjectCode(NamedTuple):
    machine: int
    sections: dict[int, Section]  # those that are loaded, by their numbers
    symbols: list[Symbol]
    relocations: list[Relocation]

    @property
    def imports(self) -> list[Symbol]:
        return sorted({one.symbol for one in self.relocations if one.symbol.section == UNDEFINED})


class _SectionHeader(NamedTuple):
    name: int
    kind: int
    flags: int
    address: int
    offset: int
    size: int
    link: int
    info: int
    alignment: int
    entry_size: int


def imports_of(code: bytes) -> set[str]:
    """The names that `code` needs from a library."""
    return {symbol.name for symbol in read_object(code).imports}


def read_object(code: bytes) -> ObjectCode:
    if not code.startswith(_MAGIC):
        raise LinkError("This is not object code in 64-bit ELF.")
    try:
        return _read(code)
    except LinkError:
        raise
    except (IndexError, OverflowError, StopIteration, ValueError, struct.error):
        raise LinkError("The object code is damaged.") from None


def _read(code: bytes) -> ObjectCode:
    kind, machine, table_at, count, names = struct.unpack_from("<16xHH20xQ12xHH", code)
    if kind != _RELOCATABLE:
        raise LinkError("The object code is linked already.")
    headers = [
        _SectionHeader(*struct.unpack_from("<IIQQQQIIQQ", code, table_at + 64 * number))
        for number in range(count)
    ]

    def body(header: _SectionHeader) -> bytes:
        if header.offset + header.size > len(code):
            raise IndexError
        return code[header.offset : header.offset + header.size]

    def text(strings: int, offset: int) -> str:
        start = headers[strings].offset + offset
        return code[start : code.index(0, start)].decode()

    sections = {}
    for number, header in enumerate(headers):
        name = text(names, header.name)
        # Nothing throws through our code, so it needs no tables for unwinding.
        if not header.flags & _ALLOCATE or name == ".eh_frame":
            continue
        if header.flags & _THREAD_LOCAL or header.kind in _CONSTRUCTORS:
            raise LinkError(f"A plugin cannot have a section such as {name}.")
        data = None if header.kind == _ZEROS else body(header)
        writable = bool(header.flags & _WRITE) or data is None
        sections[number] = Section(name, header.size, max(header.alignment, 1), writable, data)

    table = next(header for header in headers if header.kind == _SYMBOL_TABLE)
    symbols = [
        Symbol(text(table.link, name), section, offset)
        for name, section, offset in struct.iter_unpack("<I2xHQ8x", body(table))
    ]
    relocations = [
        Relocation(header.info, offset, kind, symbols[symbol], addend)
        for header in headers
        if header.kind == _RELOCATIONS and header.info in sections
        for offset, kind, symbol, addend in struct.iter_unpack("<QIIq", body(header))
    ]
    return ObjectCode(machine, sections, symbols, relocations)
