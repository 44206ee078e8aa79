"""How a stage has its independent tasks run, without knowing of workers or progress bars."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

T = TypeVar("T")
R = TypeVar("R")


class Mapper(Protocol):
    def __call__(self, work: Callable[[T], R], items: Sequence[T], label: str, /) -> list[R]:
        """The result for each item, in order. An empty label shows no progress.

        `work` may run on another machine, or not at all if its result has been kept. It thus
        reads no file, changes nothing that it is given, and has no luck but from its arguments.
        """


def in_turn(work: Callable[[T], R], items: Sequence[T], label: str, /) -> list[R]:
    return [work(item) for item in items]
