"""Plugins for a server that we did not start."""

from collections.abc import Callable

from scbridge.sc.errors import ServerError
from scbridge.sc.plugins.protocol import Greeting
from scbridge.sc.plugins.target import Target, portable_target


class NoPlugins:
    """The `PluginSource` of a server to which we have no way but OSC, which never carries code."""

    expects_loader = False

    def __init__(self, reason: str = "") -> None:
        self.why_not_native = reason or (
            "A server that scbridge did not start takes no native code. One from sb.boot() would "
            "serve, or a Pi after `scbridge pi-setup --ssh-user USER` with connect(host, ssh=True)."
        )

    def target_of(self, greeting: Greeting) -> Target:
        return portable_target(greeting.machine, greeting.server_type)

    def supply(self, file: str, code: bytes, load: Callable[[], bool]) -> None:
        raise ServerError(self.why_not_native)
