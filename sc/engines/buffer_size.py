"""Asking each kind of sound system for the buffer that the user has chosen."""

from dataclasses import replace

from scbridge.sc.engines.routes import Route

_USUAL_RATE = 48000


def with_buffer_size(route: Route, frames: int | None, sample_rate: int | None) -> Route:
    if frames is None:
        return route
    if route.jackd:
        place = route.jackd.index("-p") + 1
        return replace(route, jackd=[*route.jackd[:place], str(frames), *route.jackd[place + 1 :]])
    if not route.on_jack:
        return replace(route, flags={**route.flags, "-Z": frames})
    if route.server:  # PipeWire runs at the least that any client asks for
        wish = f"{frames}/{sample_rate or _USUAL_RATE}"
        return replace(route, env={**route.env, "PIPEWIRE_LATENCY": wish})
    ignored = f"buffer_size={frames} has no effect: the JACK server has chosen its period."
    return replace(route, warning=f"{route.warning} {ignored}".strip())
