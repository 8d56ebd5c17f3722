"""numba's disk cache, made to load sooner and to survive damage.

All of this leans on numba's private names. Where one is gone, loading is slower or kernels are
compiled anew, and nothing else changes.
"""

import contextlib
import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any


@functools.cache
def _sources_stamp() -> tuple[int, ...]:
    sources = Path(__file__).parents[1].rglob("*.py")
    return tuple(sorted(path.stat().st_mtime_ns for path in sources))


@functools.cache
def _cache_class() -> Any:
    from numba.core.caching import FunctionCache

    stock: Any = FunctionCache
    stock_key = stock._index_key  # without it there is no cache, rather than one that goes stale

    class ForgivingCache(stock):  # type: ignore[misc]
        def _index_key(self, *arguments: Any) -> Any:
            # numba watches only a kernel's own file, and would miss a change to what it inlines.
            return stock_key(self, *arguments), _sources_stamp()

        def load_overload(self, sig: Any, target_context: Any) -> Any:
            try:
                found = self._load_quickly(sig, target_context)
                # Two processes that save different signatures at once can end up sharing one file.
                return found if found is not None and found.signature.args == tuple(sig) else None
            except Exception:  # unpickling a damaged file can raise anything
                with contextlib.suppress(Exception):
                    self.flush()
                return None

        def _load_quickly(self, sig: Any, target_context: Any) -> Any:
            # numba's own method first imports the whole compiler, which takes far longer than
            # loading does. Finished code needs only the runtime.
            try:
                from numba.core.runtime import nrt

                runtime: Any = nrt.rtsys
                runtime.initialize(target_context)
                load = self._load_overload
            except (ImportError, AttributeError, TypeError):
                load = super().load_overload
            return load(sig, target_context)

        def save_overload(self, *arguments: Any) -> None:
            with contextlib.suppress(Exception):  # a full disk, say
                super().save_overload(*arguments)

    return ForgivingCache


def cache_on_disk(dispatcher: Any, function: Callable[..., Any]) -> None:
    # This also fails when no folder is writable. Each process then compiles for itself.
    with contextlib.suppress(Exception):
        dispatcher._cache = _cache_class()(function)
