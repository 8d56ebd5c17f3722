"""Saying where one of Tidal's transformations belongs, if a pattern that is no Pmini is asked."""

from typing import TYPE_CHECKING, NoReturn


class _MiniOnly:
    """Not `__getattr__`, which would slow down every attribute of every pattern."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, pattern: object, kind: type) -> NoReturn:
        raise AttributeError(
            f"{kind.__name__} has no {self._name}, which is a method of Pmini. "
            f'Use it in a key, as in degree=Pmini("0 2 4").{self._name}(...)'
        )

    def __repr__(self) -> str:
        return "<only a Pmini has this>"


class MiniMethodHints:
    __slots__ = ()

    if not TYPE_CHECKING:  # to an editor, they are simply absent
        degrade, every, fast, jux, off, rev, slow, sometimes, swing = (
            _MiniOnly() for _ in range(9)
        )
