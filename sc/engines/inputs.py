"""Adding sound inputs to the ways by which an engine's sound gets out."""

import os
from dataclasses import replace

from scbridge.sc.audio import alsa_cards, alsa_plugins
from scbridge.sc.audio.devices import AudioDevice, default_first, find_device, no_such_output
from scbridge.sc.audio.sound_server import SoundServer
from scbridge.sc.engines.routes import DUMMY, AudioSettings, Route, routes

_JACK_INPUTS = "SC_JACK_DEFAULT_INPUTS"


def routes_with_inputs(settings: AudioSettings) -> list[Route]:
    """Raises ValueError if a device is not there."""
    if not isinstance(wanted := settings.input_device, str | None):
        raise TypeError(f"input_device must be part of an input's name, not {wanted!r}")
    if wanted and not settings.inputs:
        raise ValueError("input_device needs a number of channels too, such as inputs=2.")
    if not settings.inputs:
        return routes(settings)
    if settings.outputs % 2:
        raise ValueError(
            f"With inputs, outputs must be an even number, not {settings.outputs}: the first input "
            "follows the last output, and would get the right side of each stereo sound."
        )
    ways, refusals = [], []
    for route in routes(settings):
        try:
            ways.append(_listening(route, settings))
        except ValueError as error:
            refusals.append(error)
    # Where a sound server lacks the input, a bare card would only take the output away from it.
    if refusals and not any(way.server or (way.on_jack and not way.jackd) for way in ways):
        raise refusals[0]
    return ways


def _listening(route: Route, settings: AudioSettings) -> Route:
    wanted = settings.input_device
    if route.server:
        return _from_sound_server(route, route.server, wanted)
    if route.jackd and route.system != DUMMY:
        return _from_card(route, settings)
    if route.system == DUMMY:
        route = replace(route, jackd=[*route.jackd, "-C", str(settings.inputs)])
    if wanted:
        why = "it is for PipeWire, PulseAudio and ALSA, and here the system chooses the input"
        route = _warning(route, f"input_device={wanted!r} has no effect: {why}.")
    return _connecting_to(route, "system") if route.on_jack else route


def _warning(route: Route, text: str) -> Route:
    return replace(route, warning=f"{route.warning} {text}".strip())


def _connecting_to(route: Route, client: str) -> Route:
    return replace(route, env={**route.env, _JACK_INPUTS: os.environ.get(_JACK_INPUTS, client)})


def _chosen(wanted: str | None, inputs: list[AudioDevice]) -> AudioDevice | None:
    source = find_device(wanted, inputs) if wanted else None
    if wanted and not source:
        raise no_such_output(wanted, inputs, "input")
    return source


def _from_sound_server(route: Route, server: SoundServer, wanted: str | None) -> Route:
    if not server.has_tools:
        if wanted:
            raise ValueError(f"input_device needs {server.tool}, to ask {server.name} for it.")
        return _connecting_to(route, "system") if route.on_jack else route
    inputs = default_first(server.devices().inputs)
    source, lacks = _chosen(wanted, inputs), f"{server.name} has no sound input"
    if route.on_jack:
        route = replace(_connecting_to(route, "scbridge-links-these-itself"), input=source)
        return route if inputs else _warning(route, f"{lacks}. One that is plugged in is used.")
    # A server's default may be what its speakers play, and listening to that would howl.
    if not inputs:
        raise ValueError(f"{lacks}. Plug one in, or leave inputs out.")
    source = source or (None if inputs[0].is_default else inputs[0])
    config = alsa_plugins.plugin_config(route.alsa_plugin, route.device, source, listens=True)
    return replace(route, alsa_config=config, input=source)


def _from_card(route: Route, settings: AudioSettings) -> Route:
    """jackd records from the card that it plays on, unless another is named."""
    backend, wanted = [*route.jackd], settings.input_device
    capture = backend[backend.index("-P") + 1]
    if wanted and alsa_cards.is_alsa_name(wanted):
        capture = wanted
    elif card := _chosen(wanted, [*alsa_cards.card_devices().inputs]):
        capture = f"plug{card.id}"
    backend[backend.index("-i") + 1] = str(settings.inputs)
    return replace(route, jackd=[*backend, "-C", capture])
