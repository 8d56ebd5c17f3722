"""Whether the hot loops are vectorised, read from the machine code for this CPU and for a Pi's.

The Pi's code is generated, not run: numba's scalar IR goes through LLVM again, for a Cortex-A72.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator

from harness import Row, show

from scbridge.sc.plugins.codegen import assembly_of
from scbridge.sc.plugins.target import PI, host_target
from scbridge.sounds.additive_native import UNIT

ARM = "aarch64-unknown-linux-gnu"
# Arithmetic on several numbers at once: `vfmadd213pd ... %ymm1`, or `fmla v0.2d, ...`.
PACKED = re.compile(
    r"^\s+(?:v?(?:add|sub|mul|div|sqrt|fn?m\w+)p[ds]\s|f\w+(?:\s+v\d+)?\.(?:2d|4s))", re.M
)
# numba's own helper, which it has already lowered for the host. It is no part of any loop.
REFERENCE_COUNTING = re.compile(r"define \w+ (void @NRT_decref\(.*?\)).*?\n}\n", re.S)
SCALAR_IR = {"NUMBA_OPT": "1", "NUMBA_LOOP_VECTORIZE": "0", "NUMBA_CPU_NAME": "generic"}


def generated_code():
    """Each hot loop's IR and assembly. numba shows them only for code that it has just compiled."""
    import numpy as np

    from scbridge.kernels import folds
    from scbridge.kernels.maths import lambert
    from scbridge.kernels.oscillators import rpm_lanes, taylor

    out, x = np.zeros(4), np.zeros(4)
    code = {}
    for name, loop, arguments in [
        ("sine_fold", folds._fill_sine, (out, x, 1.0)),
        ("triangle_fold", folds._fill_triangle, (out, x, 1.0)),
        ("lockhart_fold", folds._fill_lockhart, (out, x, 7500.0)),
        ("taylor_wave", taylor._fill, (out, x, 1.0, 1.0, 0.5)),
        ("lambert_w", lambert._fill_exact, (out, x)),
        ("lambert_w_approx", lambert._fill_approx, (out, x)),
        ("rpm_voices", rpm_lanes._run, (x, np.zeros((0, 1)), 0)),
    ]:
        loop(*arguments)
        (signature,) = loop.signatures
        code[name] = {"ir": loop.inspect_llvm(signature), "asm": loop.inspect_asm(signature)}
    return code


def compiled_afresh(**settings):
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | settings | {"NUMBA_CACHE_DIR": cache}
        command = [sys.executable, __file__, "--dump"]
        return json.loads(subprocess.check_output(command, env=environment))


def arm_assembly(ir):
    """The assembly for a Raspberry Pi 4, or None if this LLVM was built without that target."""
    import llvmlite.binding as llvm

    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    try:
        machine = llvm.Target.from_triple(ARM).create_target_machine(cpu="cortex-a72", opt=3)
    except RuntimeError:
        return None
    module = llvm.parse_assembly(ir)
    module.triple, module.data_layout = ARM, str(machine.target_data)
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization, options.slp_vectorization = True, False
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
    return machine.emit_assembly(module)


def verdict(assembly):
    if assembly is None:
        return "no such target in this LLVM"
    count = len(PACKED.findall(assembly))
    return f"{count} vector instructions" if count else "**not vectorised**"


def rows() -> Iterator[Row]:
    portable = compiled_afresh(**SCALAR_IR)
    for name, code in compiled_afresh().items():
        ir = REFERENCE_COUNTING.sub(r"declare \1\n", portable[name]["ir"])
        if re.search(r"call .*@llvm\.x86\.", ir):
            raise AssertionError(f"{name} uses an intrinsic that only x86 has")
        yield Row(f"`{name}`, this CPU", verdict(code["asm"]))
        yield Row(f"`{name}`, Cortex-A72 (NEON)", verdict(arm_assembly(ir)))
    for label, target in (("this CPU", host_target()), ("Cortex-A72 (NEON)", PI)):
        yield Row(f"The additive kernel, {label}", verdict(assembly_of(UNIT.ir(target), target)))


if __name__ == "__main__":
    if sys.argv[1:] == ["--dump"]:
        json.dump(generated_code(), sys.stdout)
    else:
        show(rows())
