"""How x86-64 and aarch64 refer to an address. The numbers are those of their ELF supplements."""

import struct
from collections.abc import Callable
from typing import NamedTuple

from scbridge.sc.plugins.elf import LinkError

STUB_SIZE = 16


class Architecture(NamedTuple):
    page_size: int  # the largest that its systems use
    pointer: int  # the kind of relocation that stores an address
    relative: int  # the same for an address within the library, as the system's loader does it
    indirect: frozenset[int]  # kinds that refer to a slot which holds the address
    # The 32 bits at `place` after a relocation, from (kind, the bits before, place, address).
    relocate: Callable[[int, int, int, int], int]
    stub: Callable[[int, int], bytes]  # code for `place` that jumps through `slot`


def _signed(value: int, bits: int, dropped: int = 0) -> int:
    """`value` as a field of `bits`, without its `dropped` lowest bits."""
    if value % (1 << dropped) or not -(1 << bits - 1) <= value >> dropped < 1 << bits - 1:
        raise LinkError("The code refers to an address that is out of its reach.")
    return value >> dropped & (1 << bits) - 1


def _unknown(kind: int) -> LinkError:
    return LinkError(f"Relocation {kind} is not supported. Compile position-independent code.")


_X86_DIRECT = frozenset({2, 4})  # PC32, PLT32
_X86_INDIRECT = frozenset({9, 41, 42})  # GOTPCREL, and its two forms that may be relaxed


def _relocate_x86(kind: int, word: int, place: int, address: int) -> int:
    if kind not in _X86_DIRECT | _X86_INDIRECT:
        raise _unknown(kind)
    return _signed(address - place, 32)


def _x86_stub(place: int, slot: int) -> bytes:
    return b"\xff\x25" + struct.pack("<i", slot - (place + 6))  # jmp [rip + distance]


_ARM_DISTANCE = 261  # PREL32
_ARM_PAGE, _ARM_SLOT_PAGE, _ARM_SLOT_OFFSET = 275, 311, 312
_ARM_BRANCHES = (282, 283)  # JUMP26, CALL26
# An offset within a page counts in the size of what is accessed: for each kind, its logarithm.
_ARM_OFFSETS = {277: 0, 278: 0, 284: 1, 285: 2, 286: 3, 299: 4, _ARM_SLOT_OFFSET: 3}


def _relocate_arm(kind: int, word: int, place: int, address: int) -> int:
    if kind == _ARM_DISTANCE:
        return _signed(address - place, 32)
    if kind in _ARM_BRANCHES:
        return word | _signed(address - place, 26, dropped=2)
    if kind in (_ARM_PAGE, _ARM_SLOT_PAGE):
        pages = _signed((address >> 12) - (place >> 12), 21)
        return word | (pages & 3) << 29 | pages >> 2 << 5
    if kind in _ARM_OFFSETS:
        return word | _signed(address & 0xFFF, 13, dropped=_ARM_OFFSETS[kind]) << 10
    raise _unknown(kind)


def _arm_stub(place: int, slot: int) -> bytes:
    return struct.pack(
        "<III",
        _relocate_arm(_ARM_SLOT_PAGE, 0x90000010, place, slot),  # adrp x16, slot
        _relocate_arm(_ARM_SLOT_OFFSET, 0xF9400211, place, slot),  # ldr x17, [x16, slot]
        0xD61F0220,  # br x17
    )


_ARM_INDIRECT = frozenset({_ARM_SLOT_PAGE, _ARM_SLOT_OFFSET})
ARCHITECTURES = {
    62: Architecture(0x1000, 1, 8, _X86_INDIRECT, _relocate_x86, _x86_stub),
    183: Architecture(0x10000, 257, 1027, _ARM_INDIRECT, _relocate_arm, _arm_stub),
}
