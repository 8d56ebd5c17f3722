"""In a notebook, a cell that is run again closes the bridges that it opened the last time."""

import ast
import threading
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple
from weakref import WeakKeyDictionary

from scbridge.bridge import Bridge
from scbridge.interactive.ipython_matcher import running_shell
from scbridge.notices import tell
from scbridge.patterns.core.environment import environment


class CellRun(NamedTuple):
    request: str  # differs each time
    cell: str | None  # a console has no cells
    code: str


_opened_by: WeakKeyDictionary[Bridge, CellRun] = WeakKeyDictionary()


def running_cell() -> CellRun | None:
    kernel = getattr(running_shell(), "kernel", None)
    if kernel is None or threading.current_thread() is not threading.main_thread():
        return None
    with suppress(AttributeError, KeyError):  # as in a widget's callback
        request = kernel.get_parent()
        cell = request.get("metadata", {}).get("cellId")
        return CellRun(request["header"]["msg_id"], cell, request["content"]["code"])
    return None


def remember(bridge: Bridge) -> None:
    if run := running_cell():
        _opened_by[bridge] = run


def close_earlier() -> None:
    """Call it before opening another, which may need the same port or sound card."""
    if not (run := running_cell()):
        return
    shell = running_shell()
    assigned = _assigned_by(shell.transform_cell(run.code))
    for bridge in environment.opened(Bridge):
        before = _opened_by.get(bridge)
        if before is None or before.request == run.request:
            continue
        holders = set(_holders(bridge, shell.user_ns))
        if run.cell and before.cell:
            is_again = run.cell == before.cell
        else:
            is_again = run.code == before.code or bool(holders)
        if is_again and holders <= assigned:
            tell(f"This cell opens a new bridge, so its last one is closed: {bridge}.")
            bridge.close()


def _assigned_by(code: str) -> set[str]:
    with suppress(SyntaxError, ValueError):
        names = (node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name))
        return {name.id for name in names if isinstance(name.ctx, ast.Store)}
    return set()


def _holders(bridge: Bridge, variables: Mapping[str, object]) -> Iterator[str]:
    """The variables that are it or have it as an item, but for IPython's record of results."""
    for name, value in [*variables.items()]:
        is_result = name in ("Out", "_oh") or not name.lstrip("_").strip("0123456789")
        items = value.values() if type(value) is dict else value
        has_items = type(value) in (list, tuple, set, dict)
        if not is_result and any(one is bridge for one in ([*items] if has_items else [value])):  # type: ignore[misc]
            yield name
