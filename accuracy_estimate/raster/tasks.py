"""Run one task per window, on threads or on a Dask cluster."""

import os
import pkgutil
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np
import rasterio

from accuracy_estimate.errors import InputError, MapError, check_positive, listed, quoted
from accuracy_estimate.raster.geotiff import allow_no_georeference
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.windows import Reader, Window
from accuracy_estimate.version import __version__

T = TypeVar("T")
Task = Callable[[Reader, Window], T]
Progress = Callable[[int, int], None]

_MOST_THREADS = 8  # beyond this the disk or Python's lock is the limit, and memory only grows
_MOST_WINDOWS_A_BATCH = 32


def _in_order(submit: Callable[[Any], Any], items: Iterable[Any], ahead: int) -> Iterator[Any]:
    """Yield results in the order of `items`, so that sums do not depend on timing.

    Tasks are submitted at most `ahead` items in advance, which limits the memory in use.
    """
    pending: deque[Any] = deque()
    for item in items:
        pending.append(submit(item))
        if len(pending) > ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


@contextmanager
def _gdal_settings(stack: Stack, windows: Sequence[Window], threads: int) -> Iterator[None]:
    """Limit GDAL's cache. The default, 5% of memory, would fill with blocks that are read once."""
    # Once glibc has freed a block this large, it keeps each window's arrays for the next
    # instead of returning them to the system, which saves a page fault for every 4 kB read.
    np.empty(30 * 2**20, dtype=np.uint8)
    allow_no_georeference(stack)
    height, width = windows[0].shape
    needed = sum(
        max(height, layer.block[0]) * max(width, layer.block[1]) * np.dtype(layer.dtype).itemsize
        for layer in stack.layers
    )
    with rasterio.Env(GDAL_CACHEMAX=max(2**22, int(1.25 * threads * needed))):
        yield


def _run_batch(stack: Stack, task: Task[T], windows: Sequence[Window]) -> list[T]:
    with _gdal_settings(stack, windows, _MOST_THREADS), closing(Reader(stack)) as reader:
        return [task(reader, window) for window in windows]


def _check_installed(client: Any, address: str | None) -> None:
    """The scheduler unpacks each task too, so it needs this package as the workers do."""
    # Call a standard-library function, which also loads on a machine that lacks this package.
    name = f"{__name__}:__version__"
    try:
        on_scheduler = client.run_on_scheduler(pkgutil.resolve_name, name)
    except (ImportError, AttributeError):
        on_scheduler = None
    if on_scheduler != __version__:
        raise MapError.of("dask_scheduler_lacks_package", address=address, version=__version__)
    on_workers = client.run(pkgutil.resolve_name, name, on_error="return")
    # A worker that has just died answers with an OSError, and Dask does without it.
    lacking = [
        worker
        for worker, answer in on_workers.items()
        if answer != __version__ and not isinstance(answer, OSError)
    ]
    if lacking:
        raise MapError.of("dask_workers_lack_package", workers=listed(lacking), version=__version__)


@dataclass(frozen=True)
class Runner:
    """Runs tasks on threads or on a Dask cluster, and reports their progress."""

    jobs: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        check_positive("--jobs", self.jobs, whole=True)

    @property
    def threads(self) -> int:
        usable = getattr(os, "sched_getaffinity", lambda _: range(os.cpu_count() or 1))(0)
        return self.jobs or min(len(usable), _MOST_THREADS)

    @contextmanager
    def results(
        self, stack: Stack, task: Task[T], windows: Sequence[Window]
    ) -> Iterator[Iterator[T]]:
        """Each window's result, in order. Leaving the block stops the work and closes the files."""
        run = self._on_cluster if self.scheduler else self._on_threads
        with closing(run(stack, task, windows)) as results:
            yield self._report_progress(results, len(windows))

    def _report_progress(self, results: Iterator[T], total: int) -> Iterator[T]:
        for done, result in enumerate(results, 1):
            yield result
            if self.progress:
                self.progress(done, total)

    def _on_threads(
        self, stack: Stack, task: Task[T], windows: Sequence[Window]
    ) -> Generator[T, None, None]:
        if not windows:
            return
        readers: dict[int, Reader] = {}

        def work(window: Window) -> T:
            return task(readers.setdefault(threading.get_ident(), Reader(stack)), window)

        with _gdal_settings(stack, windows, self.threads):
            pool = ThreadPoolExecutor(self.threads)
            try:
                yield from _in_order(lambda w: pool.submit(work, w), windows, 2 * self.threads)
            finally:
                pool.shutdown(cancel_futures=True)
                for reader in readers.values():
                    reader.close()

    def _on_cluster(
        self, stack: Stack, task: Task[T], windows: Sequence[Window]
    ) -> Generator[T, None, None]:
        """Run the tasks on Dask. If a worker dies, its task runs again but counts only once."""
        if stack.in_memory:
            raise InputError.of(
                "dask_needs_files", source=stack.in_memory[0].name, option="scheduler"
            )
        try:
            import distributed
        except ImportError:
            raise InputError.of("dask_missing", option="scheduler") from None
        try:
            client = distributed.Client(self.scheduler, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError.of(
                "dask_no_answer",
                option="scheduler",
                address=quoted(self.scheduler),
                reason=str(error),
            ) from error
        with client:
            try:
                client.wait_for_workers(1, timeout=60)
                _check_installed(client, self.scheduler)
                slots = sum(client.nthreads().values())
                size = max(1, min(len(windows) // (8 * slots), _MOST_WINDOWS_A_BATCH))
                batches = (windows[start : start + size] for start in range(0, len(windows), size))
                submit = partial(client.submit, partial(_run_batch, stack, task), pure=False)
                for batch in _in_order(submit, batches, 4 * slots):
                    yield from batch
            except (
                distributed.KilledWorker,
                distributed.CancelledError,
                OSError,
                ImportError,  # on a worker that joined after the check
            ) as error:
                raise MapError.of(
                    "dask_failed", address=self.scheduler, reason=str(error)
                ) from error
