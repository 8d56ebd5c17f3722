"""A script that gives nanosynth's embedded engine the command line of scsynth.

It only runs as a process of its own: the engine is GPL, and a crash must not take Python along.
"""

import contextlib
import ctypes
import locale
import os
import runpy
import sys
from pathlib import Path
from typing import Any

_ANY_MODE = {
    "-a": "num_audio_bus_channels",
    "-b": "num_buffers",
    "-c": "num_control_bus_channels",
    "-d": "max_graph_defs",
    "-i": "num_input_bus_channels",
    "-m": "realtime_memory_size",
    "-n": "max_nodes",
    "-o": "num_output_bus_channels",
    "-r": "num_rgens",
    "-V": "verbosity",
    "-w": "max_wire_bufs",
    "-z": "block_size",
    "-Z": "preferred_hardware_buffer_size",
}
_LIVE_ONLY = {"-D": "load_graph_defs", "-l": "max_logins", "-S": "preferred_sample_rate"}
_HANDLED_APART = {"-u", "-B", "-H", "-P", "-R", "-U"}


_kept: list[object] = []  # until the process ends, as the engine calls into them


def _takes_plugins() -> bool:
    return "SCBRIDGE_PLUGINS" in os.environ


def _add_loader(world: object) -> None:
    """Without it the engine still plays, and its owner hears no greeting."""
    try:
        from scbridge.sc.plugins.jit_loader import JitLoader

        _kept.extend((world, JitLoader(world)))
    except (ImportError, OSError, ValueError) as error:
        print(f"scbridge plugins were not loaded: {error}", flush=True)


def main(arguments: list[str]) -> None:
    if sys.platform == "linux" and "-N" not in arguments:
        # The system's ALSA takes the place of nanosynth's own copy, which looks for plug-ins where
        # only Fedora has them, and need not agree with them on what its structures hold.
        with contextlib.suppress(OSError):
            ctypes.CDLL("libasound.so.2", ctypes.RTLD_GLOBAL)
    import nanosynth
    from nanosynth import _scsynth

    if sys.platform == "win32":
        locale.setlocale(locale.LC_CTYPE, ".UTF8")  # the engine opens paths with narrow fopen
    engine: Any = _scsynth
    score = None
    if "-N" in arguments:
        at = arguments.index("-N")
        arguments, score = arguments[:at], arguments[at + 1 :]
    flags = dict(zip(arguments[::2], arguments[1::2], strict=False))
    if unknown := flags.keys() - _ANY_MODE.keys() - _LIVE_ONLY.keys() - _HANDLED_APART:
        raise ValueError(f"the embedded engine has no option {', '.join(sorted(unknown))}")
    names = _ANY_MODE if score else _ANY_MODE | _LIVE_ONLY
    options: dict[str, Any] = {names[flag]: int(flags[flag]) for flag in flags.keys() & names}
    options["ugen_plugins_path"] = flags.get("-U", str(Path(engine.__file__).with_name("plugins")))
    engine.set_print_func(lambda text: print(text, end="", flush=True))

    if score:
        if _takes_plugins():
            # A render's own world is out of reach, but all worlds share their unit generators.
            spare = engine.world_new(
                realtime=False,
                rendezvous=False,
                load_graph_defs=0,
                verbosity=-1,
                ugen_plugins_path=options["ugen_plugins_path"],
            )
            _add_loader(spare)
        commands, inputs, output, rate, header, sample_format = score
        heard = None if inputs == "_" else inputs
        engine.world_nrt_render(
            commands, output, int(rate), heard, header, sample_format, **options
        )
        return
    if sys.platform == "linux" and "-P" in flags:
        # Only now, so that Python could cache what it has imported.
        confinement = runpy.run_path(str(Path(__file__).parents[1] / "processes" / "confined.py"))
        confinement["confine"](flags["-P"])
    world = engine.world_new(
        rendezvous=False,
        in_device_name=flags.get("-H"),  # on macOS it compares the two, even with no inputs
        out_device_name=flags.get("-H"),
        restricted_path=flags.get("-P"),
        **options,
    )
    if _takes_plugins():
        _add_loader(world)
    if not engine.world_open_udp(world, flags.get("-B", "127.0.0.1"), int(flags["-u"])):
        raise RuntimeError("failed to open UDP socket: address in use")
    print(f"nanosynth {nanosynth.__version__} server ready", flush=True)
    engine.world_wait_for_quit(world, False)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (AttributeError, ImportError, RuntimeError, ValueError) as error:
        print(f"ERROR: {error}", flush=True)
        os._exit(1)
    os._exit(0)  # the engine crashes when the interpreter is torn down around it
