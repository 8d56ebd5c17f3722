"""What a server's plugins must be compiled for."""

import platform
from dataclasses import dataclass, replace
from functools import cache

from scbridge.sc.plugins.abi import SCSYNTH


@dataclass(frozen=True)
class Target:
    """In LLVM's words. With `jit`, the code is for LLVM's own loader and not for our linker."""

    triple: str
    cpu: str
    features: str = ""
    server_type: int = SCSYNTH
    jit: bool = False

    @property
    def machine(self) -> str:
        return self.triple.partition("-")[0]


# Tuned for a Pi 4, in instructions that every 64-bit ARM has.
PI = Target("aarch64-unknown-linux-gnu", "cortex-a72", "-aes,-sha2,-crypto,-crc")
# For Linux machines whose processor we cannot see.
PORTABLE = {"x86_64": Target("x86_64-unknown-linux-gnu", "x86-64"), "aarch64": PI}


def host_machine() -> str:
    machine = platform.machine().lower()
    return {"amd64": "x86_64", "arm64": "aarch64"}.get(machine, machine)


@cache
def host_target(server_type: int = SCSYNTH, jit: bool = False) -> Target:
    import llvmlite.binding as llvm

    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # some systems do not tell
        features = ""
    return Target(llvm.get_process_triple(), llvm.get_host_cpu_name(), features, server_type, jit)


def portable_target(machine: str, server_type: int) -> Target:
    return replace(PORTABLE[machine], server_type=server_type)
