"""A real-time engine that we started, with the JACK server that it may need."""

import socket
import tempfile
import textwrap
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from scbridge.sc.audio import jack
from scbridge.sc.audio.sound_server import Playback
from scbridge.sc.audio.watcher import OutputWatcher
from scbridge.sc.engines.buffer_size import with_buffer_size
from scbridge.sc.engines.confinement import as_engine_names_it, confined
from scbridge.sc.engines.inputs import routes_with_inputs
from scbridge.sc.engines.listing import LOOPBACK, free_port
from scbridge.sc.engines.local_plugins import LocalPlugins
from scbridge.sc.engines.log import BOOT_SECONDS, EngineLog, audio_errors
from scbridge.sc.engines.no_sound import no_sound_device
from scbridge.sc.engines.plugin_setup import EnginePlugins
from scbridge.sc.engines.routes import DUMMY, AudioSettings, Route
from scbridge.sc.errors import NoSoundDevice, ServerError
from scbridge.sc.processes.child import Child, how_it_ended

# Each of the logins gets an eighth of the buffers and buses.
_ROOMY = {
    **{"-l": 8, "-b": 32768, "-a": 4096, "-c": 65536, "-n": 16384, "-d": 8192, "-w": 2048},
    **{"-m": 262144, "-R": 0, "-D": 0, "-B": LOOPBACK},
}


class LocalEngine:
    """Starts at once, by the first route that works. `options` are scsynth's, and override ours."""

    route: Route
    log: EngineLog

    def __init__(
        self, settings: AudioSettings, port: int | None, options: Sequence[str], native: bool = True
    ) -> None:
        if isinstance(options, str):
            raise TypeError(f"options must be a list, such as {options.split()}")
        self.settings, self.port = settings, port or free_port()
        self.jack: jack.Jack | None = None
        self.on_failure: Callable[[ServerError], None] = lambda error: None
        self._options = [str(option) for option in options]
        self._flags: dict[str, object] = {**_ROOMY, "-u": self.port, "-o": settings.outputs}
        self._flags["-i"] = settings.inputs
        if settings.sample_rate:
            self._flags["-S"] = settings.sample_rate
        if "-u" in self._options or "-t" in self._options:
            raise ValueError("Choose the port with port=, not with -u or -t in options.")
        self._child: Child | None = None
        self._watcher: OutputWatcher | None = None
        self._trouble = ""
        self.plugins = LocalPlugins(native, lambda: self._child.lines if self._child else ())
        self._temporary = tempfile.TemporaryDirectory(prefix="scbridge-")
        self._home = Path(self._temporary.name)
        self.folder = as_engine_names_it(self._home / "files")  # all that its file commands reach
        try:
            self._start(routes_with_inputs(settings))
            if self.route.warning:
                warnings.warn(self.route.warning, RuntimeWarning, stacklevel=2)
        except BaseException:
            self.close()
            raise

    @property
    def pid(self) -> int | None:
        return self._child.pid if self._child else None

    @property
    def trouble(self) -> str:
        """Why it must be started again, if it must."""
        if trouble := self._trouble or (self._watcher and self._watcher.trouble):
            return trouble
        child = self._child
        if child is None or child.running:
            return ""
        return f"the engine {how_it_ended(child.wait() or 0)}:\n{child.last_lines(3)}"

    def give_up(self, reason: str) -> None:
        self._trouble = reason

    @property
    def is_confined(self) -> bool:
        """To `folder`, and not to one that the user has chosen."""
        return "-P" not in self._options

    @property
    def is_heard(self) -> bool:
        return self.route.system != DUMMY

    @property
    def resets_its_clock(self) -> bool:
        """Whether its time is the date's again after a dropout. PipeWire's JACK may not tell it of
        one, and PortAudio never does."""
        return self.route.server is None and not self.log.on_portaudio

    @property
    def playback(self) -> Playback | None:
        """Where a sound server has its sound, if that is known."""
        return self._watcher.playback if self._watcher and self._watcher.has_stream else None

    @property
    def output(self) -> str:
        """Where its sound goes, in words."""
        route = self.route
        if playback := self.playback:
            name = playback.device.name if playback.device else "no output"
            name += ", muted," * playback.is_silenced
        elif route.device or self.log.output:
            name = route.device.name if route.device else self.log.output
        else:
            name = "the default output" if self.is_heard else "nowhere"
        engine = "the embedded engine" if route.engine.name == "embedded" else route.engine.name
        return f"{name} from {engine} on {route.system}"

    @property
    def output_latency(self) -> float | None:
        """Seconds from computing a frame to hearing it. None where the driver does not say."""
        own, playback = self.log.output_latency, self.playback
        device = playback.device.latency if playback and playback.device else 0.0
        if self.route.on_jack:  # JACK's figure takes the device in, but is not always printed
            return device or own or 0.0
        return None if own is None else own + device

    def flag(self, name: str) -> int:
        """The value that a numeric flag of ours has in the end."""
        if name in self._options[:-1]:
            return int(self._options[self._options.index(name) + 1])
        return int(str(self._flags[name]))

    def restart(self) -> None:
        """On the same sound system, and on its default output if the device has gone."""
        self._stop_engine()
        try:
            ways = routes_with_inputs(self.settings)
        except ValueError:
            ways = self._ways_without_lost_devices()
        kind = (self.route.system, self.route.engine.name)
        self._start([way for way in ways if (way.system, way.engine.name) == kind])

    def _ways_without_lost_devices(self) -> list[Route]:
        usual_input = replace(self.settings, input_device=None)
        for settings in (replace(self.settings, device=None), usual_input):
            with suppress(ValueError):
                return routes_with_inputs(settings)
        with suppress(ValueError):
            return routes_with_inputs(replace(usual_input, device=None))
        deaf = routes_with_inputs(replace(usual_input, device=None, inputs=0))
        return [replace(way, flags={**way.flags, "-i": 0}) for way in deaf]  # the music goes on

    def close(self, grace: float = 0.0) -> None:
        """Stop, after `grace` seconds in which the engine may quit by itself."""
        if self._child:
            self._child.wait(grace)
        self._stop_engine()
        self._stop_jack()
        self.plugins.close()
        self._temporary.cleanup()

    def _stop_engine(self) -> None:
        for part in (self._child, self._watcher):
            if part:
                part.stop()

    def _stop_jack(self) -> None:
        if self.jack:
            self.jack.stop()

    def _start(self, ways: Sequence[Route]) -> None:
        self._require_free_port()
        reasons = []
        for way in ways:
            route = with_buffer_size(way, self.settings.buffer_size, self.settings.sample_rate)
            try:
                self._start_jack(route)
                with jack.one_client_at_a_time():
                    return self._run(route)
            except NoSoundDevice as error:
                reasons.append(str(error))
        raise no_sound_device(self.settings, reasons)

    def _start_jack(self, route: Route) -> None:
        if self.jack and self.jack.backend == route.jackd and self.jack.child.running:
            return
        self._stop_jack()
        name, self.jack = self.jack.name if self.jack else "", None
        try:
            self.jack = jack.Jack(route.jackd, name) if route.jackd else None
        except ServerError as error:
            raise error if route.system == DUMMY else NoSoundDevice(str(error)) from None

    def _run(self, route: Route) -> None:
        for plugins in self.plugins.attempts(route.engine):
            log = EngineLog(lambda error: self.on_failure(error))
            child = self._child = self._launch(route, plugins, log)
            if log.wait_until_ready(child):
                break
            refusal = self._refusal(route, child)
            if not (plugins and plugins.is_blamed(child.lines)):
                raise refusal
        watcher = None
        if route.server and route.server.has_tools:
            watcher = OutputWatcher(route.server, child.pid, route.device, route.input)
        self.route, self.log, self._watcher, self._trouble = route, log, watcher, ""

    def _launch(self, route: Route, plugins: EnginePlugins | None, log: EngineLog) -> Child:
        env = {"JACK_NO_START_SERVER": "1", **route.env}
        if self.jack:
            env |= {**self.jack.env, "SC_JACK_DEFAULT_OUTPUTS": "system"}
            env["SC_JACK_DEFAULT_INPUTS"] = "system"
        if route.alsa_config:
            (config := self._home / "alsa.conf").write_text(route.alsa_config, "utf-8")
            env["ALSA_CONFIG_PATH"] = str(config)
        flags = {**self._flags, **route.flags}
        flags = {flag: value for flag, value in flags.items() if flag not in self._options}
        options, leftovers = self._options, [f"/dev/shm/SuperColliderServer_{self.port}"]
        if plugins:
            env |= plugins.environment
            options, leftovers = plugins.with_search_path(options), leftovers + plugins.leftovers
        self.folder.mkdir(parents=True, exist_ok=True)
        command = confined(route.engine, route.engine.command_line(flags) + options, self.folder)
        return Child(
            command, env=env, on_line=log.read, leftovers=leftovers, owner_folder=self._home
        )

    def _refusal(self, route: Route, child: Child) -> ServerError:
        name, code = route.engine.name, None if child.running else child.wait(1.0)
        name = "The embedded engine" if name == "embedded" else name
        child.stop()
        if code is None:
            return ServerError(
                f"{name} timed out: it was not ready after {BOOT_SECONDS:g} s, and was stopped. "
                "The sound system may hang, or a virus scanner may hold it up.\n"
                f"{child.last_lines()}".strip()
            )
        if not self.jack and (errors := audio_errors(child.lines)):
            said = textwrap.indent("\n".join(errors[-4:]), "  ")
            return NoSoundDevice(f"{name} on {route.system} said:\n{said}")
        return ServerError(f"{name} did not start. It {how_it_ended(code)}.\n{child.last_lines()}")

    def _require_free_port(self) -> None:
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            try:
                probe.bind((LOOPBACK, self.port))
            except OSError as error:
                raise ServerError(
                    f"Port {self.port} cannot be used ({error.strerror}). Leave port= out to get "
                    "a free one, or use connect() if a server already runs there."
                ) from None
