"""IPython as the REPL."""

import importlib
import sys
from collections.abc import Callable
from types import TracebackType
from typing import Any

from scbridge.cli.repl.performance_log import PerformanceLog
from scbridge.cli.repl.status_line import REFRESH_SECONDS, StatusLine
from scbridge.interactive.ipython_matcher import add_completions
from scbridge.patterns.core.errors import short_traceback
from scbridge.scripting.messages import say


def _log_cells(shell: Any, log: PerformanceLog) -> None:
    def before(info: Any) -> None:
        if info.store_history:  # or it is a magic that runs a cell of its own
            code = getattr(info, "transformed_cell", None)  # which older IPythons lack
            log.begin(info.raw_cell, code or shell.transform_cell(info.raw_cell))

    def after(result: Any) -> None:
        if result and result.info.store_history:
            names = [] if result.result is None else ["_", f"_{result.execution_count}"]
            log.end(result.error_before_exec or result.error_in_exec, names)

    shell.events.register("pre_run_cell", before)
    shell.events.register("post_run_cell", after)


def run(
    names: dict[str, Any],
    banner: str,
    on_interrupt: Callable[[], None],
    status: StatusLine | None = None,
    log: PerformanceLog | None = None,
) -> None:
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
    add_completions(shell)
    if not any("use_jedi" in shell.config[one] for one in ("Completer", "IPCompleter")):
        shell.Completer.use_jedi = False  # it freezes the prompt for seconds, and runs properties
    if log:
        _log_cells(shell, log)
    if prompt := shell.pt_app:
        if status:
            status.prepare()
            shell.events.register("post_execute", status.prepare)
            prompt.bottom_toolbar = lambda: status.text(prompt.output.get_size().columns)
            prompt.refresh_interval = 2 * REFRESH_SECONDS  # it draws the whole prompt each time
        # At the prompt Ctrl-C is a key like any other, and sends no signal.
        has_focus = importlib.import_module("prompt_toolkit.filters").has_focus
        prompt.key_bindings.add("c-c", filter=has_focus(prompt.default_buffer))(on_control_c)
    print(banner)
    app.start()
