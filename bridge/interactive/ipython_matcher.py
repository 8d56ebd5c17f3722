"""Our completions in IPython, at its prompt or in a kernel."""

import importlib
import sys
from typing import Any


def running_shell() -> Any:
    """IPython's, or None. IPython is never imported for it."""
    return getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()


def add_completions(shell: Any) -> None:
    matchers = shell.Completer.custom_matchers
    if _match not in matchers:
        matchers.insert(0, _match)


def _match(context: Any) -> dict[str, Any]:
    from scbridge.interactive.completion import complete  # a script has no use for it

    lines = context.full_text.split("\n")
    cursor = sum(len(line) + 1 for line in lines[: context.cursor_line]) + context.cursor_position
    before, after = context.full_text[:cursor], context.full_text[cursor:]
    found = complete(before, after, running_shell().user_ns)
    # IPython replaces the token that it has found, which need not be our word.
    start, our_start = cursor - len(context.token), cursor - len(found.typed)
    texts = [(before[:our_start] + word)[start:] for word in found.words]
    completion = importlib.import_module("IPython.core.completer").SimpleCompletion
    kind = "name" if found.in_string else "param"
    return {
        "completions": [completion(text, type=kind) for text in texts],
        "suppress": bool(texts),  # or files and builtins would bury them
    }


vars(_match).update(matcher_api_version=2, matcher_priority=100, matcher_identifier="scbridge")
