"""Runs jobs side by side in loky's processes. A worker writes no files: it sends its LUTs back.

`multiprocessing` would run the caller's script again in each worker, and cannot kill one that is busy.
"""

import os
import signal
import threading
import time
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import as_completed
from contextlib import contextmanager, suppress
from dataclasses import replace

from bake.build.jobs import Job, Product
from bake.errors import BakeError


def run_all(jobs: Sequence[Job], workers: int) -> Generator[tuple[Job, Product]]:
    """Yield each job with its product as it finishes. Closing the generator stops the workers."""
    pool = None
    if (workers := min(workers, len(jobs))) > 1:
        import loky

        with suppress(OSError, NotImplementedError):  # some containers have no semaphores
            pool = loky.ProcessPoolExecutor(workers, initializer=_follow, initargs=(os.getpid(),))
    if pool is None:
        yield from ((job, job.run()) for job in jobs)
        return
    try:
        with _ctrl_c_held():
            # Long jobs start first. The copy of a view has no cached rendering.
            ordered = sorted(jobs, key=lambda job: -job.size)
            futures = {pool.submit(replace(job, view=replace(job.view)).run): job for job in ordered}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    except loky.BrokenProcessPool as error:
        raise BakeError(
            "A process that was baking a view was stopped, perhaps for lack of memory. "
            "Build again with --jobs 1."
        ) from error
    finally:
        pool.shutdown(kill_workers=True)


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Workers inherit this, so that one which is still starting prints no traceback. Windows lacks it."""
    mask = getattr(signal, "pthread_sigmask", None)
    before = mask(signal.SIG_BLOCK, [signal.SIGINT]) if mask else ()
    try:
        yield
    finally:
        if mask:
            mask(signal.SIG_SETMASK, before)


def _follow(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and ends when that does, even if it is killed."""
    import psutil

    def watch() -> None:
        # It polls, since on Windows a thread that waits in a read can hang the loading of a library.
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
