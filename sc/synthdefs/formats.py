"""Format 3 of compiled SynthDefs, which only SuperCollider 3.15 and later can load."""

from scbridge.sc.errors import ServerError

FIRST_WITH_FORMAT_3 = (3, 15)


def is_format_3(data: bytes) -> bool:
    return int.from_bytes(data[4:8]) == 3


def needs_newer_server(name: str, found: str) -> ServerError:
    return ServerError(
        f"SynthDef {name!r} uses Reblock or Resample, which need SuperCollider 3.15 or later, "
        f"{found}. Use a newer server, or take those out of the SynthDef."
    )
