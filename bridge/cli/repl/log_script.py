"""The text of the script that `scbridge live --log` writes."""

import ast
import shlex
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from textwrap import indent

# These talk to whoever sits at the prompt. IPython turns magics and `?` into get_ipython().
_AT_THE_PROMPT_ONLY = frozenset({"get_ipython", "help", "input", "breakpoint", "exit", "quit"})

_HEADER = """\
# What was typed into `scbridge live`, with its beats. In the folder where it was played:
#     scbridge render {file} -o {sound} --limiter

import math

import numpy as np

import scbridge as sb
from scbridge import Ndef
from scbridge.patterns import *
from scbridge.replay import Replay

b = sb.current()
b.bpm = {bpm!r}
wait, hush = b.wait, b.hush
_log = Replay(b, seed={seed})
"""


def header(path: Path, bpm: float, seed: int) -> str:
    file, sound = (
        shlex.quote(" ".join(str(one).splitlines())) for one in (path, path.with_suffix(".wav"))
    )
    return _HEADER.format(file=file, sound=sound, bpm=bpm, seed=seed)


def hush_line(beat: float, remark: str) -> str:
    return f"\n_log.hush({_shown(beat)})  # {remark}\n"


def _shown(beat: float) -> str:
    return repr(float(beat)).removesuffix(".0")


def _parsed(code: str) -> ast.Module | None:
    with warnings.catch_warnings(action="ignore"):  # the prompt has given them
        try:
            compile(code, "<log>", "exec", dont_inherit=True)
            return ast.parse(code)
        except (SyntaxError, ValueError, RecursionError):
            return None


class _PromptOnlyRemover(ast.NodeTransformer):
    def __init__(self) -> None:
        self.has_removed = False

    def visit(self, node: ast.AST) -> ast.AST:
        match node:
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                return node
            case ast.Global() | ast.ImportFrom("__future__"):  # errors in the middle of a file
                pass
            case ast.Expr() | ast.Assign() if _needs_the_prompt(node):
                pass
            case _:
                return self.generic_visit(node)
        self.has_removed = True
        return ast.Pass()


def _needs_the_prompt(statement: ast.AST) -> bool:
    called = (node.func for node in ast.walk(statement) if isinstance(node, ast.Call))
    return any(isinstance(one, ast.Name) and one.id in _AT_THE_PROMPT_ONLY for one in called)


@dataclass
class TypedEntry:
    """One input at the prompt."""

    typed: str
    code: str  # as Python, where IPython has its own syntax
    beat: float
    changes: list[float] = field(default_factory=list)  # the beat of each; of a wait, its end
    is_on_time: bool = True  # a plain script would make its changes on those very beats
    outcome: str | None = "still running"  # None once it has come to its end
    is_interrupted: bool = True
    result_names: list[str] = field(default_factory=list)  # such as `_`, if a later entry uses it

    def __post_init__(self) -> None:
        tree, remover = _parsed(self.code), _PromptOnlyRemover()
        self._statements = [remover.visit(one) for one in tree.body] if tree else []
        self.lacks_something = remover.has_removed or not tree
        nodes = [*ast.walk(tree)] if tree else []
        self.names_read = {
            one.id for one in nodes if isinstance(one, ast.Name) and isinstance(one.ctx, ast.Load)
        }
        # Indenting would change such a string.
        strings = (one for one in nodes if isinstance(one, ast.Constant | ast.JoinedStr))
        self._has_long_string = any(one.end_lineno != one.lineno for one in strings)

    def text(self) -> str:
        comment = indent(self.typed.strip("\r\n"), "# ", lambda line: True).replace("\0", "")
        is_empty = all(isinstance(one, ast.Pass) for one in self._statements)
        # With no change to stop it at, one that was interrupted might never end.
        if is_empty or (self.is_interrupted and not self.changes):
            return f"\n# At beat {_shown(self.beat)}, and not run again:\n{comment}\n"
        arguments = [*map(_shown, [self.beat, *([] if self.is_on_time else self.changes)])]
        arguments += [f"cut_after={len(self.changes)}"] if self.outcome else []
        opening = f"with _log.at({', '.join(arguments)}):"
        opening += f"  # {self.outcome}" if self.outcome else ""
        remark = f"{comment}\n" if self.lacks_something else ""
        return f"\n{remark}{opening}\n{indent(self._body(), '    ')}\n"

    def _body(self) -> str:
        is_plain = not (self.lacks_something or self._has_long_string or self.result_names)
        if is_plain and "\f" not in self.code:
            return self.code.strip("\r\n").rstrip()
        lines = [ast.unparse(one) for one in self._statements]
        if isinstance(self._statements[-1], ast.Expr):
            lines[-1] = " = ".join([*self.result_names, lines[-1]])
        return "\n".join(lines)
