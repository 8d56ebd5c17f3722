"""SuperCollider's plugin interface, version 3, on 64-bit machines: fields, as offsets in bytes.

It is the same for scsynth 3.13 and 3.14 and for supernova, but for the size of a buffer's record.
"""

from enum import IntEnum

API_VERSION = 3
SCSYNTH, SUPERNOVA = 0, 1  # what a plugin's server_type() answers
EXPORTS = ("api_version", "server_type", "load")
MAX_NAME_BYTES = 31  # of a unit generator
SINE_SIZE = 8192  # the first field of a table that is laid out as below


class TableField(IntEnum):
    """The server's functions, which a plugin's load() is given."""

    PRINT = 32  # (format, ...)
    DEFINE_UNIT = 48  # (name, size, constructor, destructor, flags)
    DEFINE_COMMAND = 56  # (name, function, user data)
    CLEAR_OUTPUTS = 80  # (unit, frames)
    RT_ALLOC = 112  # (world, size)
    RT_FREE = 128  # (world, memory)
    SEND_TRIGGER = 152  # (node, id, value)
    SEND_NODE_REPLY = 160  # (node, id, address, count, values)
    DONE_ACTION = 240  # (action, unit)
    ASYNCHRONOUS = 248  # (world, reply to, name, data, stages 2 to 4, cleanup, size, message)


class UnitField(IntEnum):
    WORLD = 0
    PARENT = 16
    INPUT_COUNT = 24  # u32
    OUTPUT_COUNT = 28  # u32
    CALC_RATE = 32  # i16
    DONE = 38  # i16
    INPUT_WIRES = 40
    RATE = 56
    INPUTS = 72  # float**
    OUTPUTS = 80  # float**
    CALC = 88  # (unit, frames)
    BLOCK_LENGTH = 96  # i32
    SIZE = 104  # a plugin's own state follows


class WorldField(IntEnum):
    TABLE = 8
    BUFFER_COUNT = 80  # u32
    BUFFERS = 88


class GraphField(IntEnum):
    SAMPLE_OFFSET = 152  # i32


class WireField(IntEnum):
    RATE = 8  # i32


class RateField(IntEnum):
    SAMPLE_RATE = 0  # f64


class BufferField(IntEnum):
    DATA = 16
    CHANNELS = 24  # i32
    FRAMES = 32  # i32


class ArgumentsField(IntEnum):
    """The part of a /cmd message that is still to be read."""

    NEXT = 8
    END = 16


def buffer_size(server_type: int) -> int:
    return 64 if server_type == SUPERNOVA else 56
