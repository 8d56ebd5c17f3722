"""The commands and their options. Each imports its work when it runs, so that --help is quick."""

import io
import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from scbridge.scripting.messages import reporting

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_PORT = 57110

File = Annotated[Path, Argument(metavar="FILE.py", help="A Python script.")]
Arguments = Annotated[
    list[str] | None, Argument(metavar="ARG", help="The script's own arguments, after --.")
]
Host = Annotated[str | None, Option(help="Play on the server that is running there.")]
Port = Annotated[int | None, Option(help=f"The server's port; with --host, {_PORT} unless given.")]
Driver = Annotated[str | None, Option(help="jack, alsa, or dummy, which needs no sound card.")]
Engine = Annotated[str | None, Option(help="scsynth, embedded, supernova, or a path.")]
Device = Annotated[str | None, Option(help="Part of an output's name; see `scbridge devices`.")]
NoNative = Annotated[
    bool, Option("--no-native", help="Load no compiled functions into the server; stream them.")
]
Ssh = Annotated[
    str | None, Option(metavar="USER@HOST", help="Copy compiled functions to the server by ssh.")
]
Inputs = Annotated[int, Option(help="How many channels of sound come in.")]
InputDevice = Annotated[str | None, Option(help="Part of an input's name; see `scbridge devices`.")]
Stems = Annotated[
    Path | None, Option(metavar="FOLDER", help="Also write a file for each player and bus.")
]
Latency = Annotated[float | None, Option(help="How many seconds ahead notes are sent.")]
Bpm = Annotated[float, Option(help="Beats a minute to begin with.")]
Seconds = Annotated[float | None, Option(help="End after this many seconds.")]
Seed = Annotated[int, Option(help="Fixes patterns, instruments, random and numpy.random.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"scbridge {version('scbridge')}")
        raise typer.Exit


@app.callback()
def _scbridge(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Play SuperCollider from Python. Start with `scbridge demo`."""


@app.command()
def demo(
    output: Annotated[
        Path | None, Option("--output", "-o", help="Render to this sound file instead.")
    ] = None,
    host: Host = None,
    port: Port = None,
    driver: Driver = None,
    engine: Engine = None,
    device: Device = None,
    no_native: NoNative = False,
    ssh: Ssh = None,
) -> None:
    """Play a melody; with no sound device, render it."""
    with reporting():
        from scbridge.cli.commands.demo import run
        from scbridge.cli.target import ServerTarget

        run(output, ServerTarget(host, port, driver, engine, device, native=not no_native, ssh=ssh))


@app.command()
def live(
    host: Host = None,
    port: Port = None,
    driver: Driver = None,
    engine: Engine = None,
    device: Device = None,
    inputs: Inputs = 0,
    input_device: InputDevice = None,
    latency: Latency = None,
    bpm: Bpm = 60,
    plain: Annotated[bool, Option("--plain", help="Use Python's console, not IPython.")] = False,
    log: Annotated[
        Path | None, Option(metavar="FILE.py", help="Keep what is typed, as a script to render.")
    ] = None,
    seed: Annotated[int | None, Option(help="Fixes patterns, random and numpy.random.")] = None,
    no_status: Annotated[
        bool, Option("--no-status", help="Leave out the line under the prompt.")
    ] = False,
    no_native: NoNative = False,
    ssh: Ssh = None,
) -> None:
    """Open a REPL, ready to play."""
    with reporting():
        from scbridge.cli.commands.live import run
        from scbridge.cli.target import ServerTarget

        target = ServerTarget(host, port, driver, engine, device, latency, bpm, not no_native, ssh)
        target = replace(target, inputs=inputs, input_device=input_device)
        run(target, plain=plain, shows_status=not no_status, log_path=log, seed=seed)


@app.command()
def play(
    file: File,
    arguments: Arguments = None,
    host: Host = None,
    port: Port = None,
    driver: Driver = None,
    engine: Engine = None,
    device: Device = None,
    inputs: Inputs = 0,
    input_device: InputDevice = None,
    latency: Latency = None,
    bpm: Bpm = 60,
    seconds: Seconds = None,
    seed: Seed = 0,
    record: Annotated[Path | None, Option(help="Record into this sound file.")] = None,
    stems: Stems = None,
    watch: Annotated[bool, Option("--watch", help="Apply each save on the next bar.")] = False,
    no_native: NoNative = False,
    ssh: Ssh = None,
) -> None:
    """Play a script in real time."""
    with reporting():
        from scbridge.cli.commands.play import run
        from scbridge.cli.target import ServerTarget
        from scbridge.scripting.script import Script

        target = ServerTarget(host, port, driver, engine, device, latency, bpm, not no_native, ssh)
        target = replace(target, inputs=inputs, input_device=input_device)
        run(
            Script(file, arguments or [], seed),
            target,
            seconds=seconds,
            record=record,
            stems=stems,
            watch=watch,
        )


@app.command()
def render(
    file: File,
    output: Annotated[Path, Option("--output", "-o", help="The sound file to write.")],
    arguments: Arguments = None,
    seconds: Seconds = None,
    bpm: Bpm = 60,
    sample_rate: Annotated[int, Option(help="In Hz.")] = 48_000,
    seed: Seed = 0,
    channels: Annotated[int, Option(help="How many outputs.")] = 2,
    inputs: Annotated[
        Path | None, Option(metavar="FILE", help="A sound file in place of the inputs.")
    ] = None,
    stems: Stems = None,
    limiter: Annotated[bool, Option("--limiter", help="Keep within full scale.")] = False,
    engine: Engine = None,
    no_native: NoNative = False,
) -> None:
    """Render a script to a sound file."""
    with reporting():
        from scbridge.cli.commands.render import run
        from scbridge.scripting.script import Script

        run(
            Script(file, arguments or [], seed),
            output,
            seconds=seconds,
            bpm=bpm,
            sample_rate=sample_rate,
            channels=channels,
            inputs=inputs,
            stems=stems,
            limiter=limiter,
            engine=engine,
            native=not no_native,
        )


@app.command()
def devices() -> None:
    """List the sound outputs and inputs."""
    with reporting():
        from scbridge.cli.commands.devices import run

        run()


@app.command()
def doctor(
    host: Annotated[str | None, Argument(help="A server to check, besides this machine.")] = None,
    port: Annotated[int, Option(help="That server's port.")] = _PORT,
    quick: Annotated[bool, Option("--quick", help="Leave out the slow checks.")] = False,
    ssh: Ssh = None,
) -> None:
    """Check the set-up, and say how to fix it."""
    with reporting():
        from scbridge.cli.commands.doctor import run

        raise SystemExit(run(host, port, quick, ssh))


@app.command()
def pi_setup(
    listen: Annotated[
        str | None, Option(metavar="ADDRESS", help="The address that scsynth listens on.")
    ] = None,
    port: Annotated[int, Option(help="The port that scsynth listens on.")] = _PORT,
    device: Annotated[str, Option(help="The ALSA device.")] = "hw:0",
    sample_rate: Annotated[int, Option(help="In Hz.")] = 48_000,
    period: Annotated[int, Option(help="JACK's period, in frames.")] = 1024,
    ssh_user: Annotated[
        str | None, Option(metavar="USER", help="Let this user of the Pi copy native code to it.")
    ] = None,
) -> None:
    """Print the set-up of a Raspberry Pi as a server."""
    with reporting():
        from scbridge.cli.commands.pi_setup import text

        setup = text(
            listen=listen,
            port=port,
            device=device,
            sample_rate=sample_rate,
            period=period,
            ssh_user=ssh_user,
        )
        print(setup.rstrip("\n"))


def main() -> None:
    if sys.platform == "win32" and isinstance(sys.stdout, io.TextIOWrapper):
        # A pipe has a code page there, and a file name with other letters must not fail a command.
        sys.stdout.reconfigure(errors="backslashreplace")
    app(prog_name="scbridge")
