"""Plugins for a server that we did not start. OSC never carries code, so they go by ssh."""

from collections.abc import Callable, Sequence

from scbridge.sc.errors import PluginError
from scbridge.sc.plugins.protocol import FOLDER_VARIABLE, Greeting
from scbridge.sc.plugins.ssh import RemoteShell, script_that_writes
from scbridge.sc.plugins.target import Target, portable_target

REMOTE_FOLDER = "/var/lib/scbridge/plugins"
_ENTER = f'cd "${{{FOLDER_VARIABLE}:-{REMOTE_FOLDER}}}"'
_KEPT_DAYS = 30
_SET_UP = "Run the script of `scbridge pi-setup --ssh-user USER` there"


class NoPlugins:
    """The `PluginSource` of a server to which we have no way but OSC."""

    expects_loader = False

    def __init__(self, reason: str = "") -> None:
        self.why_not_native = reason or (
            "A server that scbridge did not start takes native code only by ssh. An engine from "
            "sb.boot() would serve, or a Pi with `scbridge pi-setup --ssh-user USER` and "
            "sb.connect(host, ssh=True)."
        )

    def target_of(self, greeting: Greeting) -> Target:
        return portable_target(greeting.machine, greeting.server_type)

    def supply(self, file: str, code: bytes, load: Callable[[], bool]) -> None:
        raise PluginError(self.why_not_native)

    def require(self, greeting: Greeting | None) -> None:
        pass

    def close(self) -> None:
        pass


class SshPlugins(NoPlugins):
    """The `PluginSource` of a server that pi-setup has given a loader. It logs in at once."""

    expects_loader = True

    def __init__(self, arguments: Sequence[str]) -> None:
        super().__init__(f"The server has no loader for native code. {_SET_UP}, or leave ssh out.")
        self._shell = shell = RemoteShell(arguments)
        shell.open(may_ask=True)
        # Each redefinition leaves a file. One that is still wanted is simply copied again.
        digits = "[0-9a-f]" * 16
        tidy = f"find . -maxdepth 1 -name '{digits}.so' -mtime +{_KEPT_DAYS} -exec rm -f {{}} +"
        is_usable, said = shell.run(f"{_ENTER} && test -w . && {tidy}")
        if not is_usable:
            shell.close()
            raise PluginError(
                f"{shell.destination} has no folder for plugins that this login can write to. "
                f"{_SET_UP}, with the name that you log in as. {said}".strip()
            )

    def require(self, greeting: Greeting | None) -> None:
        if greeting is None:
            raise PluginError(self.why_not_native)
        if greeting.way == "writable":
            raise PluginError(
                "The server loads no plugins, since it could write to their folder itself, and so "
                f"could anyone who reaches it. {_SET_UP}: it runs scsynth as a user of its own."
            )

    def supply(self, file: str, code: bytes, load: Callable[[], bool]) -> None:
        from scbridge.sc.plugins.linker import link

        try:
            copied, said = self._shell.run(
                f"{_ENTER} && {script_that_writes(f'{file}.so', link(code))}"
            )
        except PluginError:
            if load():  # after the Pi has restarted, the file is there even if ssh is not yet
                return
            raise
        if not copied:
            raise PluginError(f"Could not copy a plugin to {self._shell.destination}: {said}")
        if not load():
            raise PluginError(
                f"A plugin was copied to {self._shell.destination}, but the server did not load "
                "it. Check that both are the same machine; the server's log may say more."
            )

    def close(self) -> None:
        self._shell.close()
