"""A user's file, run as `python FILE` would run it, but with its randomness fixed."""

import ast
import inspect
import linecache
import random
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import CodeType, ModuleType
from typing import NamedTuple

import numpy as np

from scbridge.bridge import Bridge
from scbridge.live import LiveBridge, boot, connect
from scbridge.patterns.core.environment import environment
from scbridge.progress import import_before_seeding

_NAMED_BY_USERS = ("Pdef", "Pbindef", "Pdefn", "Ndef", "Tdef", "Bus")


class CompiledScript(NamedTuple):
    """The file as it was at one moment."""

    code: CodeType
    strings: frozenset[str]  # those of its literals that may name a built-in sound


def _possible_names(tree: ast.AST) -> frozenset[str]:
    """Not the "bass" of Pdef("bass"), nor one that the file defines itself."""
    labels, defined, literals = set(), set(), []
    for node in ast.walk(tree):
        match node:
            case ast.Call(ast.Name(called) | ast.Attribute(_, called), [first, *_]):
                labels.update([first] if called in _NAMED_BY_USERS else [])
            case ast.FunctionDef(name):
                defined.add(name)
            case ast.Constant(str(text)):
                literals.append((node, text))
    return frozenset(text for node, text in literals if node not in labels) - defined


class Script:
    def __init__(self, path: Path, arguments: Sequence[str], seed: int) -> None:
        self.name, self.seed = str(path), seed
        self.path = path.expanduser().resolve()
        self._arguments = arguments

    def read(self) -> CompiledScript:
        if self.path.is_dir():  # for which Windows would say "Permission denied"
            raise IsADirectoryError(f"{self.path} is a directory. Name a Python file.")
        # From bytes, so that Python itself sees to a BOM, CRLF and a declared encoding.
        tree = ast.parse(self.path.read_bytes(), str(self.path))
        return CompiledScript(
            compile(tree, str(self.path), "exec", dont_inherit=True),
            _possible_names(tree),
        )

    @contextmanager
    def hosted_by(self, bridge: Bridge) -> Iterator[None]:
        """Make `bridge` the one that the script's own boot() gives. Closes it afterwards."""
        before = sys.modules["__main__"], sys.argv, sys.path[:]
        sys.path.insert(0, str(self.path.parent))

        def give(proceed: object, *args: object, **options: object) -> Bridge:
            return bridge

        def keep_open(close: Callable[[Bridge], None], /, self: Bridge) -> None:
            if self is not bridge:
                close(self)

        try:
            with ExitStack() as stack:
                stack.enter_context(environment.wrapping(boot, give))
                stack.enter_context(environment.wrapping(Bridge.close, keep_open))
                if not isinstance(bridge, LiveBridge):  # a render reaches no server
                    stack.enter_context(environment.wrapping(connect, give))
                yield
        finally:
            sys.modules["__main__"], sys.argv, sys.path[:] = before
            bridge.close()

    def run(self, program: CompiledScript) -> None:
        """A sys.exit() that reports success is just the end of the script."""
        module = sys.modules["__main__"] = ModuleType("__main__")
        module.__file__ = str(self.path)
        sys.argv = [self.name, *self._arguments]
        linecache.checkcache()
        import_before_seeding()
        random.seed(self.seed)
        np.random.seed(self.seed % (1 << 32))
        try:
            exec(program.code, vars(module))
        except SystemExit as leaving:
            if leaving.code not in (0, None):
                raise


def module_being_imported() -> str | None:
    """The module whose top level has called us, unless that is the script's own."""
    frame = inspect.currentframe()
    while frame and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    name = frame.f_globals.get("__name__") if frame else None
    return None if name == "__main__" else name
