"""The plugins of a real-time engine of ours, through all its restarts."""

from collections.abc import Callable, Iterator, Sequence

from scbridge.sc.engines import plugin_setup
from scbridge.sc.engines.plugin_setup import EnginePlugins
from scbridge.sc.engines.programs import Engine
from scbridge.sc.errors import ServerError
from scbridge.sc.plugins.protocol import Greeting
from scbridge.sc.plugins.target import Target


class LocalPlugins:
    """A `PluginSource`. `log` gives the lines that the engine has printed."""

    def __init__(self, native: bool, log: Callable[[], Sequence[str]]) -> None:
        self._switched_off = self.why_not_native = plugin_setup.why_switched_off(native)
        self._log = log
        self._current: EnginePlugins | None = None

    def attempts(self, engine: Engine) -> Iterator[EnginePlugins | None]:
        """What to start `engine` with, each in case the last was to blame for a failure."""
        self.close()
        self.why_not_native = self._switched_off or plugin_setup.why_not_taken(engine)
        for machine in () if self._switched_off else plugin_setup.machines_to_try(engine):
            try:
                self._current = plugin_setup.with_loader(engine, machine)
            except ServerError as error:
                self.why_not_native = str(error)
                continue
            yield self._current
            self.close()
        yield None

    def close(self) -> None:
        if self._current:
            self._current.remove()
        self._current = None

    @property
    def expects_loader(self) -> bool:
        return self._current is not None

    def require(self, greeting: Greeting | None) -> None:
        """An engine without plugins plays all the same."""

    def target_of(self, greeting: Greeting) -> Target:
        return plugin_setup.target_of(greeting)

    def supply(self, file: str, code: bytes, load: Callable[[], bool]) -> None:
        if (plugins := self._current) is None:
            raise ServerError(self.why_not_native)
        plugins.add(file, code)
        try:
            if not load():
                said = [line.partition(": ")[2] for line in list(self._log()) if file in line]
                raise ServerError(f"The server could not load a plugin. {''.join(said[-1:])}")
        finally:
            plugins.discard(file)
