"""A unit generator of ours: its name, its code for each kind of server, and loading it."""

from collections.abc import Callable, Sequence
from functools import partial

from scbridge.native import faults
from scbridge.native.glue import UnitLayout, plugin_ir
from scbridge.native.hashing import digest
from scbridge.notices import tell_once
from scbridge.progress import progress
from scbridge.sc.errors import BridgeError
from scbridge.sc.plugins.cache import cached, stored
from scbridge.sc.plugins.target import Target
from scbridge.sc.server import Server

# By a unit generator's name: its label, its exceptions, and what a fault leads to.
_known: dict[str, tuple[str, Sequence[str], str]] = {}


class NativeUnit:
    """`modules()` gives LLVM IR that defines the `@start` and `@run` which `glue.py` describes.

    It is called only if the code is not in the cache, so `content` must tell it from all other IR.
    """

    def __init__(
        self,
        label: str,
        content: object,
        layout: UnitLayout,
        modules: Callable[[], list[str]],
        exceptions: Sequence[str] = (),
    ) -> None:
        self.label, self.layout, self._modules = label, layout, modules
        self.name = "Scb" + digest(label, content, layout)
        outcome = "it was bypassed" if layout.bypasses else "that note was silenced"
        _known[self.name] = label, exceptions, outcome

    def __repr__(self) -> str:
        return self.name

    def ir(self, target: Target) -> list[str]:
        from scbridge.sc.plugins.codegen import fault_reporter_ir

        glue = plugin_ir(self.name, self.layout, target.server_type)
        return [glue, fault_reporter_ir(self.name), *self._modules()]

    def is_compiled(self, target: Target) -> bool:
        return stored((self.name, target)) is not None

    def code(self, target: Target) -> bytes:
        """A relocatable object that is a whole plugin."""
        return cached((self.name, target), partial(self._compile, target))

    def _compile(self, target: Target) -> bytes:
        with progress(f"Compiling {self.label}"):
            from scbridge.sc.plugins.codegen import compile_ir

            return compile_ir(self.ir(target), target)

    def load(self, server: Server) -> None:
        if (target := server.native_target) is None:
            raise BridgeError(
                f"{self.label} has to run inside the server, and this one cannot run it. "
                + server.why_not_native
            )
        server.on_fault = _tell_of_fault
        server.load_plugin(self.name, self.code(target))


def _tell_of_fault(name: str, code: int) -> None:
    if name in _known:  # else it is another client's
        label, exceptions, outcome = _known[name]
        tell_once(f"{label} {faults.reason(code, exceptions)}, so {outcome}.")
