"""IPython as the REPL."""

import importlib
import sys
from collections.abc import Callable
from types import TracebackType
from typing import Any

from scbridge.patterns.core.errors import short_traceback
from scbridge.scripting.messages import say


def run(names: dict[str, Any], banner: str, on_interrupt: Callable[[], None]) -> None:
    def on_error(
        shell: Any,
        kind: type[BaseException],
        error: BaseException,
        traceback: TracebackType,
        tb_offset: int | None = None,
    ) -> None:
        sys.last_type, sys.last_value, sys.last_traceback = kind, error, traceback  # %tb, %debug
        if isinstance(error, KeyboardInterrupt):
            on_interrupt()
        else:
            say(short_traceback(error))

    def on_control_c(event: Any) -> None:
        on_interrupt()
        event.current_buffer.reset()

    # By name, since IPython need not be installed, not even to check types.
    app = importlib.import_module("IPython.terminal.ipapp").TerminalIPythonApp.instance(
        user_ns=names
    )
    app.initialize(["--no-banner", "--no-confirm-exit"])
    shell = app.shell
    shell.set_custom_exc((Exception, KeyboardInterrupt), on_error)
    if prompt := shell.pt_app:
        # At the prompt Ctrl-C is a key like any other, and sends no signal.
        has_focus = importlib.import_module("prompt_toolkit.filters").has_focus
        prompt.key_bindings.add("c-c", filter=has_focus(prompt.default_buffer))(on_control_c)
    print(banner)
    app.start()
