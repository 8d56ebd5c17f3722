"""The plugin that a server starts with, and that loads the others while it runs."""

from functools import cache
from pathlib import Path

from scbridge.sc.plugins.cache import cached, digest
from scbridge.sc.plugins.target import portable_target


@cache
def source_stamp() -> str:
    """Changes with any of the code that makes plugins."""
    return digest(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))


@cache
def loader_library(machine: str, server_type: int, *, read_only: bool = False) -> bytes:
    """With `read_only`, it loads nothing from a folder that the server itself could write to."""

    def build() -> bytes:
        from scbridge.sc.plugins import codegen, generated, linker

        text = generated.loader(machine, server_type, read_only=read_only)
        return linker.link(codegen.compile_ir([text], portable_target(machine, server_type)))

    return cached(("loader", source_stamp(), machine, server_type, read_only), build)
