"""Writing patterns out as they would be typed."""

from __future__ import annotations

from typing import Any

_MOST_ITEMS_SHOWN = 32


def show(value: Any) -> str:
    if type(value) is list or type(value) is tuple:
        shown = [show(item) for item in value[:_MOST_ITEMS_SHOWN]]
        return f"[{', '.join(shown)}{', ...' if len(value) > len(shown) else ''}]"
    if hasattr(value, "__code__"):
        return str(value.__name__)
    return repr(value)


def show_keys(name: str, first: list[Any], keys: dict[str, Any]) -> str:
    parts = [*map(show, first), *(f"{key}={show(value)}" for key, value in keys.items())]
    return f"{name}({', '.join(parts)})"
