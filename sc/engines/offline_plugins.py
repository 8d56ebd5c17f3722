"""The plugins of one render, which the engine loads as it starts."""

from functools import cached_property

from scbridge.sc.engines import plugin_setup
from scbridge.sc.engines.plugin_probe import offline_greeting
from scbridge.sc.engines.plugin_setup import EnginePlugins
from scbridge.sc.engines.programs import Engine
from scbridge.sc.errors import ServerError
from scbridge.sc.plugins.protocol import file_name
from scbridge.sc.plugins.target import Target


class OfflinePlugins:
    """A render that asks for no target costs nothing more for it."""

    def __init__(self, engine: Engine, native: bool) -> None:
        self._engine, self._native = engine, native
        self._codes: dict[str, bytes] = {}

    @cached_property
    def support(self) -> tuple[Target | None, str]:
        """The target, or else why there is none."""
        if reason := plugin_setup.why_switched_off(self._native):
            return None, reason
        try:
            if greeting := offline_greeting(self._engine):
                EnginePlugins(self._engine).remove()  # a remembered answer says nothing of folders
                return plugin_setup.target_of(greeting), ""
        except ServerError as error:
            return None, str(error)
        return None, plugin_setup.why_not_taken(self._engine)

    def load(self, name: str, code: bytes) -> None:
        target, why_not = self.support
        if not target:
            raise ServerError(why_not)
        self._codes.setdefault(name, code)

    def write(self) -> EnginePlugins | None:
        """Their files, if there are any. The caller removes them."""
        if not self._codes:
            return None
        plugins = EnginePlugins(self._engine)
        try:
            for name, code in self._codes.items():
                plugins.add_at_start(file_name(name, code), code)
        except BaseException:
            plugins.remove()
            raise
        return plugins
