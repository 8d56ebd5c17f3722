"""The ways by which an engine's sound may get out of this machine, best first."""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from scbridge.sc.audio import alsa_cards, alsa_plugins, jack
from scbridge.sc.audio.desktop import SoundSystem, find_sound_system
from scbridge.sc.audio.devices import AudioDevice, find_device, no_such_output
from scbridge.sc.audio.pipewire import PipeWire
from scbridge.sc.audio.sound_server import SoundServer
from scbridge.sc.engines.listing import audio_devices, devices_seen_by
from scbridge.sc.engines.programs import Engine, embedded_engine
from scbridge.sc.errors import ServerError
from scbridge.sc.packages import how_to_install

DUMMY = "JACK's dummy driver"
_DRIVERS = (None, "dummy", "jack", "alsa")
_USUAL_RATE = 48000
_CARD_PERIOD = 512
# PortAudio would ask a sound server for 8 ms, which a thread of ordinary priority often misses.
_PLUGIN_BUFFER = 2048
_JACK_OUTPUTS = "SC_JACK_DEFAULT_OUTPUTS"


@dataclass(frozen=True)
class AudioSettings:
    """What the user has asked for. With `any_engine`, another may be used if it can be heard."""

    engine: Engine
    any_engine: bool
    driver: str | None
    device: str | None
    sample_rate: int | None
    outputs: int
    inputs: int = 0
    input_device: str | None = None
    buffer_size: int | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if self.driver not in _DRIVERS:
            raise ValueError(f"driver must be one of {_DRIVERS}, not {self.driver!r}")
        if not 1 <= self.outputs <= 256:
            raise ValueError(f"outputs must be from 1 to 256, not {self.outputs!r}")
        if self.sample_rate is not None and not 8000 <= self.sample_rate <= 768000:
            raise ValueError(f"sample_rate must be from 8000 to 768000, not {self.sample_rate!r}")
        if not isinstance(self.device, str | None):
            raise TypeError(f"device must be part of an output's name, not {self.device!r}")

    @property
    def embedded(self) -> Engine | None:
        """The embedded engine, if it may be used."""
        if self.engine.name == "embedded":
            return self.engine
        return embedded_engine() if self.any_engine and not self.driver else None


@dataclass(frozen=True)
class Route:
    engine: Engine
    system: str  # as users know it
    device: AudioDevice | None = None  # None for the default one
    flags: Mapping[str, object] = field(default_factory=dict)
    env: Mapping[str, str] = field(default_factory=dict)
    server: SoundServer | None = None
    jackd: Sequence[str] = ()  # the backend of a JACK server to start
    alsa_config: str = ""
    on_jack: bool = False  # through JACK's interface, which PipeWire has too
    warning: str = ""  # about a setting that it cannot follow
    alsa_plugin: str = ""
    input: AudioDevice | None = None  # None for the default one


def routes(settings: AudioSettings) -> list[Route]:
    """Raises ValueError if the device is not there."""
    driver, engine = settings.driver, settings.engine
    if driver and sys.platform == "win32" and (driver != "jack" or engine.name == "embedded"):
        raise ServerError(
            f"driver={driver!r} goes through JACK, which SuperCollider does not use on Windows. "
            "Leave it out to play on the default output, or render to a file."
        )
    if driver and engine.name == "embedded":
        raise ServerError(
            f"The embedded engine cannot use driver={driver!r}, which goes through JACK. "
            f"Install SuperCollider and JACK ({how_to_install('scsynth', 'jackd')})."
        )
    if driver == "dummy":
        warning = _ignored(settings.device, "device", "the dummy driver plays on none")
        backend = jack.dummy_backend(settings.sample_rate or _USUAL_RATE, settings.outputs)
        return [Route(engine, DUMMY, jackd=backend, on_jack=True, warning=warning)]
    if sys.platform == "linux":
        return list(_on_linux(settings, find_sound_system()))
    else:
        warning = _ignored(driver, "driver", "this system has only its own")
        system = "CoreAudio" if sys.platform == "darwin" else "Windows"
        if not settings.device:
            return [Route(engine, system, warning=warning)]
        outputs = audio_devices(engine).outputs
        if (device := find_device(settings.device, outputs)) is None:
            raise no_such_output(settings.device, outputs)
        return [Route(engine, system, device, {"-H": device.id}, warning=warning)]


def _ignored(value: str | None, name: str, reason: str) -> str:
    return f"{name}={value!r} has no effect: {reason}." if value else ""


def _on_linux(settings: AudioSettings, system: SoundSystem) -> Iterator[Route]:
    wanted, driver = settings.device, settings.driver
    device = find_device(wanted, system.devices.outputs) if wanted else None
    if driver == "alsa" or (wanted and not device and not driver):
        yield from _on_a_card(settings, system)
        return
    server = system.server if system.can_play else None
    if settings.engine.name != "embedded":
        jackd_runs = jack.is_listening(os.environ.get("JACK_DEFAULT_SERVER", "default"))
        if not isinstance(server, PipeWire) or (jackd_runs and not device):
            if driver or not device:
                warning = _ignored(wanted, "device", "the JACK server has chosen one")
                env = _jack_outputs("system")
                yield Route(settings.engine, "JACK", env=env, on_jack=True, warning=warning)
        else:
            if wanted and not device:
                raise no_such_output(wanted, system.devices.outputs)
            yield _as_jack_client(settings.engine, server, device)
    if server and (embedded := settings.embedded):
        yield from _through_plugins(embedded, server, device, settings.sample_rate)
    if not driver and not device:
        yield from _on_a_card(settings, system)


def _jack_outputs(usual: str) -> dict[str, str]:
    return {_JACK_OUTPUTS: os.environ.get(_JACK_OUTPUTS, usual)}


def _as_jack_client(engine: Engine, server: PipeWire, device: AudioDevice | None) -> Route:
    # With no wrapper the system's libjack may still be PipeWire's, as on Fedora and Arch.
    if wrapper := shutil.which("pw-jack"):
        engine = replace(engine, command=(wrapper, *engine.command))
    env = _jack_outputs("scbridge-links-these-itself" if server.has_tools else "system")
    # While supernova's time catches up with the date, it starts synths beyond the end of a block,
    # and crashes. So it counts samples instead.
    flags = {"-C": 0} if engine.name == "supernova" else {}
    return Route(engine, server.name, device, flags, env, server, on_jack=True)


def _through_plugins(
    engine: Engine, server: SoundServer, device: AudioDevice | None, rate: int | None
) -> Iterator[Route]:
    flags = {"-S": rate or _USUAL_RATE, "-Z": _PLUGIN_BUFFER}
    for plugin in server.alsa_plugins:
        if folder := alsa_plugins.plugin_folder(plugin):
            env = {
                "ALSA_PLUGIN_DIR": str(folder),
                # Mixers would show it as Python.
                "PULSE_PROP_OVERRIDE": "application.name=scbridge",
                "PIPEWIRE_PROPS": "{ application.name = scbridge node.description = scbridge }",
            }
            config = alsa_plugins.plugin_config(plugin, device)
            yield Route(
                engine,
                server.name,
                device,
                flags,
                env,
                server,
                alsa_config=config,
                alsa_plugin=plugin,
            )


def _on_a_card(settings: AudioSettings, system: SoundSystem) -> Iterator[Route]:
    """With no sound server in between, unless ALSA's own settings lead to one."""
    wanted, cards, embedded = settings.device, alsa_cards.card_devices().outputs, settings.embedded
    card = find_device(wanted, cards) if wanted else None
    is_known = not wanted or card or settings.driver or alsa_cards.is_alsa_name(wanted)
    ways = []
    if settings.engine.name != "embedded" and is_known and (cards or wanted or settings.driver):
        name = alsa_cards.device_for_jackd(card.id if card else wanted, settings.outputs)
        rate = settings.sample_rate or _USUAL_RATE
        backend = alsa_cards.alsa_backend(name, rate, _CARD_PERIOD, outputs=settings.outputs)
        device = card or AudioDevice(name)
        ways.append(Route(settings.engine, "ALSA", device, jackd=backend, on_jack=True))
    if embedded and not wanted:
        ways.append(Route(embedded, "ALSA"))
    elif embedded and wanted:
        seen = devices_seen_by(embedded).outputs
        if found := find_device(card.description if card else wanted, seen):
            ways.append(Route(embedded, "ALSA", found, {"-H": found.id}))
    if wanted and not ways:
        raise no_such_output(wanted, system.devices.outputs or cards)
    yield from ways
