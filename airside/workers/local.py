"""Worker processes on this machine, which last from stage to stage.

They are loky's. It starts fresh interpreters on every system, and never runs the user's script
again in them, so a script or notebook needs no `__main__` guard.
"""

import os
import signal
import threading
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Future
from functools import cache
from pathlib import Path
from typing import Any
from weakref import WeakSet

import psutil
from joblib.externals import loky

from airside.workers.parcels import Parcel, run
from scenarios.errors import AirsideError

USUAL_JOBS = 8  # at most, unless more are asked for: each worker needs about 200 MB
IDLE_S = 600  # after which a worker ends, so that an open notebook gets its memory back
GROWTH_BYTES = 1_000_000_000  # after which a worker is replaced
MOST_DEATHS = 3  # with no task finished in between
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class LocalPool:
    def __init__(self, jobs: int) -> None:
        self.jobs, self.folder = jobs, Path.cwd()
        self.sent: Counter[str] = Counter()
        self._executor: Any = None
        self._current: WeakSet[Future[Any]] = WeakSet()  # the tasks given to that executor
        self._deaths = 0

    def size(self) -> int:
        return self.jobs

    def submit(self, parcel: Parcel) -> Future[Any]:
        if self._executor is None:
            self._executor = loky.ProcessPoolExecutor(
                self.jobs,
                timeout=IDLE_S,
                initializer=_serve,
                initargs=(os.getpid(),),
                env=_ONE_THREAD,
            )
        future: Future[Any] = Future()
        try:
            future = self._executor.submit(run, parcel)
        except loky.BrokenProcessPool as error:
            future.set_exception(error)
        self._current.add(future)
        return future

    def lost(self, future: Future[Any]) -> bool:
        if not isinstance(error := future.exception(), loky.BrokenProcessPool):
            self._deaths = 0
            return False
        if future in self._current:  # one death fails every task in hand
            self.close()
            self._deaths += 1
        if self._deaths >= MOST_DEATHS:
            self._deaths = 0
            raise AirsideError(
                "Worker processes keep dying, most likely for lack of memory. Try fewer --jobs."
            ) from error
        return True

    def abandon(self, futures: Sequence[Future[Any]]) -> None:
        self.close()

    def close(self) -> None:
        executor, self._executor = self._executor, None
        self._current.clear()
        self.sent.clear()
        if executor is not None:
            executor.shutdown(kill_workers=True)


_pools: list[LocalPool] = []  # one at most


@cache
def usual_jobs() -> int:
    return min(int(loky.cpu_count()), USUAL_JOBS)


def local_pool(jobs: int) -> LocalPool:
    """The same pool as last time, unless its size or the working folder has changed."""
    if _pools and (_pools[0].jobs, _pools[0].folder) != (jobs, Path.cwd()):
        _pools.pop().close()
    if not _pools:
        _pools.append(LocalPool(jobs))
    return _pools[0]


def _serve(parent: int) -> None:
    """Readies a new worker. Ctrl-C is for the parent, which then stops its workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # loky takes 300 MB of growth for a leak, and has no option for it. A hub's caches are larger.
    loky.process_executor._MAX_MEMORY_LEAK_SIZE = GROWTH_BYTES
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A parent that is killed outright cannot stop its workers."""
    try:
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    except psutil.NoSuchProcess:
        pass
    os._exit(1)
