"""From LLVM's intermediate language to relocatable object code."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import llvmlite.binding as llvm

from scbridge.sc.errors import ServerError
from scbridge.sc.plugins import generated
from scbridge.sc.plugins.abi import EXPORTS
from scbridge.sc.plugins.target import Target


@cache
def _start_llvm() -> None:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()


def target_machine(target: Target) -> Any:
    """An llvmlite TargetMachine whose object code a server with this target can load."""
    _start_llvm()
    try:
        backend = llvm.Target.from_triple(target.triple)
    except RuntimeError:
        raise ServerError(
            f"This llvmlite cannot compile for {target.machine}: pip install --upgrade numba."
        ) from None
    if target.jit:
        # LLVM's loader may put sections far apart, and on Windows this gives the ELF that it needs.
        return backend.create_target_machine(target.cpu, target.features, opt=3, jit=True)
    return backend.create_target_machine(
        target.cpu, target.features, opt=3, reloc="pic", codemodel="small"
    )


def compile_ir(texts: Sequence[str], target: Target, exports: Sequence[str] = EXPORTS) -> bytes:
    """These modules as one optimised object, which shows only a plugin's three entry points."""
    machine = target_machine(target)
    return bytes(machine.emit_object(_optimised(texts, machine, exports)))


def assembly_of(texts: Sequence[str], target: Target) -> str:
    """The same code, to read."""
    machine = target_machine(target)
    return str(machine.emit_assembly(_optimised(texts, machine, EXPORTS)))


def _optimised(texts: Sequence[str], machine: Any, exports: Sequence[str]) -> Any:
    context = llvm.create_context()  # in a shared one, types would be renamed from call to call
    whole, *others = modules = [llvm.parse_assembly(text, context) for text in texts]
    for module in modules:
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
    for module in others:
        whole.link_in(module)
    for value in (*whole.functions, *whole.global_variables):
        if not (value.is_declaration or value.name in exports or value.name.startswith("llvm.")):
            value.linkage = "internal"
    whole.verify()
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = tuning.slp_vectorization = True
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(whole, passes)
    return whole


def fault_reporter_ir(name: str) -> str:
    """A module that defines `void report_fault(table, unit, i32 code)`, for codes from 0 to 31."""
    return generated.fault_reporter(name)
