"""Keeps every worker of a pool busy, whether the pool is local or a cluster."""

from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, Protocol, TypeVar

from airside.workers.parcels import Lacking, Packed, Parcel, Part, pack

T = TypeVar("T")
R = TypeVar("R")

IN_HAND = 2  # tasks for each worker, so that the next one is there when it finishes
LOOK_S = 0.5  # between looks at the pool; on Windows, a longer wait would not hear Ctrl-C


class Pool(Protocol):
    sent: Counter[str]  # how often each part has been sent

    def size(self) -> int:
        """The number of workers now. Raises AirsideError if the pool cannot go on."""

    def submit(self, parcel: Parcel) -> Future[Any]: ...

    def lost(self, future: Future[Any]) -> bool:
        """Whether the task died with a worker, and is to be sent again.

        Raises AirsideError once that seems hopeless.
        """

    def abandon(self, futures: Sequence[Future[Any]]) -> None:
        """Stops these tasks."""


def dispatch(
    pool: Pool, work: Callable[[T], R], items: Sequence[T]
) -> Generator[tuple[int, R], None, None]:
    """Each item's index and result, as they finish.

    If tasks fail, the error is that of the first item, as it would be in a single process.
    """
    shared = pack(work).as_part()
    waiting = deque((index, False) for index in range(len(items)))
    running: dict[Future[Any], int] = {}
    errors: dict[int, BaseException] = {}

    def wanted(index: int) -> bool:
        return index < min(errors, default=len(items))

    try:
        while waiting or any(map(wanted, running.values())):
            workers = pool.size()
            while waiting and len(running) < IN_HAND * workers:
                index, whole = waiting.popleft()
                if wanted(index):
                    parcel = _parcel(shared, pack(items[index]), pool.sent, workers, whole=whole)
                    running[pool.submit(parcel)] = index
            for future in wait(running, LOOK_S, FIRST_COMPLETED).done:
                index = running.pop(future)
                if pool.lost(future):
                    waiting.appendleft((index, True))
                elif error := future.exception():
                    errors[index] = error
                elif isinstance(future.result(), Lacking):
                    waiting.appendleft((index, True))
                else:
                    yield index, future.result()
    finally:
        if running:
            pool.abandon(list(running))
    if errors:
        raise errors[min(errors)]


def _parcel(work: Part, item: Packed, sent: Counter[str], workers: int, *, whole: bool) -> Parcel:
    """A part goes with as many tasks as there are workers, and later only to one that lacks it."""
    parts = work.parts | item.parts
    due = {digest: body for digest, body in parts.items() if whole or sent[digest] < workers}
    sent.update(due.keys())
    return Parcel(work.digest, item.body, {digest: due.get(digest) for digest in parts})
