"""Many calls of one function: in this process, in local processes or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from typing import Any, Self, TypeVar

import fem
from fem.errors import Fault, InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_WORKERS = 256
_CLUSTER_BACKLOG = 1000  # calls that wait on the scheduler at one time
_CONNECT_SECONDS = 10
_ONE_AT_A_TIME = threading.RLock()  # Gmsh is one for a process, and Dask workers have threads

_log = logging.getLogger("fem")


@dataclass(frozen=True)
class Failure:
    """A call that gave no result."""

    reason: str


_DIED = Failure("its worker process died, perhaps for want of memory")


class Workers:
    """A context in which calls run on `count` processes, or on the cluster at `scheduler`.

    A count of None is one for each core; 1 is this process. Processes start when first needed.
    """

    def __init__(self, count: int | None = 1, scheduler: str | None = None) -> None:
        if count is not None and not 1 <= count <= MAX_WORKERS:
            remedy = f"Give 1 to {MAX_WORKERS}"
            raise InputError(Fault("--workers", f"{count} is out of range", remedy))
        if scheduler is not None and count not in (None, 1):
            cause = "is given together with --scheduler, whose cluster has its own workers"
            raise InputError(Fault("--workers", cause, "Leave one of them out"))
        self._count, self._scheduler = count or _cores(), scheduler
        self._pool: _Processes | _Cluster | None = None
        self._resources = ExitStack()

    def __enter__(self) -> Self:
        if self._scheduler is not None:
            with ExitStack() as resources:
                self._pool = _Cluster(self._scheduler, resources)
                self._resources = resources.pop_all()
        elif self._count > 1:
            self._pool = _Processes(self._count, self._resources)
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    def map(
        self, function: Callable[[Item], Result], items: Sequence[Item]
    ) -> list[Result | Failure]:
        """The result for each item, in their order."""
        results = dict(self.as_completed(function, items))
        return [results[index] for index in range(len(items))]

    def as_completed(
        self, function: Callable[[Item], Result], items: Sequence[Item]
    ) -> Iterator[tuple[int, Result | Failure]]:
        """Each item's index and result as it comes. The function must be importable."""
        pool, waiting = self._pool, enumerate(items)
        if pool is None:
            yield from ((index, _guarded(function, item)) for index, item in waiting)
            return
        running = {pool.submit(function, item): i for i, item in islice(waiting, pool.room)}
        while running:
            # An endless wait would not notice Ctrl-C on Windows.
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                done = running.pop(future), pool.collect(future)
                running |= {pool.submit(function, item): i for i, item in islice(waiting, 1)}
                yield done


def _guarded(function: Callable[[Item], Result], item: Item) -> Result | Failure:
    try:
        with _ONE_AT_A_TIME:
            return function(item)
    except InputError as error:
        return Failure("refused: " + " ".join(map(str, error.faults)))
    except MemoryError:
        return Failure("the computer ran out of memory")
    except Exception as error:
        return Failure(f"failed with {type(error).__name__}: {error}")


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return min(len(allowed(0)) if allowed else os.cpu_count() or 1, MAX_WORKERS)


class _Processes:
    """An executor for each process, since a death breaks every call of the executor it is in."""

    def __init__(self, count: int, resources: ExitStack) -> None:
        self.room, self._resources = count, resources
        self._context = multiprocessing.get_context("spawn")
        self._idle: list[Executor] = []
        self._busy: dict[Future[Any], Executor] = {}
        self._greetings: dict[Executor, Future[str]] = {}

    def submit(self, function: Callable[[Any], Any], item: Any) -> Future[Any]:
        executor = self._idle.pop() if self._idle else self._start()
        try:
            future = executor.submit(_guarded, function, item)
        except BrokenProcessPool:  # it died while it had nothing to do
            self._check_start(executor)
            return self.submit(function, item)
        self._busy[future] = executor
        return future

    def collect(self, future: Future[Any]) -> Any:
        executor = self._busy.pop(future)
        if isinstance(future.exception(), BrokenProcessPool):
            self._check_start(executor)
            return _DIED
        self._idle.append(executor)
        return future.result()

    def _start(self) -> Executor:
        far_end, lifeline = self._context.Pipe(duplex=False)
        executor = ProcessPoolExecutor(1, self._context, _prepare_worker, (far_end,))
        self._resources.callback(executor.shutdown, cancel_futures=True)
        self._resources.callback(lifeline.close)
        self._greetings[executor] = executor.submit(_version)
        return executor

    def _check_start(self, executor: Executor) -> None:
        if self._greetings[executor].exception():
            remedy = 'In a script, call it under `if __name__ == "__main__":`; or use one worker'
            raise InputError(Fault("workers", "a worker process could not start", remedy))


def _prepare_worker(lifeline: Any) -> None:
    """Keep to one BLAS thread, and end when the parent does or lets go, even within a call."""
    from threadpoolctl import threadpool_limits

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    threadpool_limits(1)  # for what the user's script has loaded already

    def watch() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def _version() -> str:
    return fem.__version__


class _Cluster:
    """A Dask cluster, through its own `concurrent.futures` executor."""

    room = _CLUSTER_BACKLOG

    def __init__(self, address: str, resources: ExitStack) -> None:
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise _cluster_error("needs Dask", "Run pip install distributed") from None
        try:
            if not address.strip():  # Dask would start a cluster of its own
                raise ValueError("it is empty")
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            cause = f"no Dask scheduler answers at {address!r} ({error})"
            raise _cluster_error(cause, "Give the address that `dask scheduler` prints") from None
        resources.callback(client.close)
        self._killed = KilledWorker
        self._executor: Executor = client.get_executor(pure=False)
        if not client.nthreads():
            _log.warning("The cluster has no workers yet. Waiting for one.")
            client.wait_for_workers(1)
        found = client.run(_version, on_error="return")
        if others := {str(version) for version in found.values()} - {fem.__version__}:
            cause = f"a worker lacks wickfem {fem.__version__} ({', '.join(sorted(others))})"
            raise _cluster_error(cause, "Install the same version on every worker")

    def submit(self, function: Callable[[Any], Any], item: Any) -> Future[Any]:
        try:
            return self._executor.submit(_guarded, function, item)
        except Exception as error:
            raise _lost_cluster(error) from error

    def collect(self, future: Future[Any]) -> Any:
        try:
            return future.result()
        except self._killed:
            return _DIED
        except Exception as error:
            raise _lost_cluster(error) from error


def _lost_cluster(error: Exception) -> InputError:
    cause = f"the cluster stopped answering ({type(error).__name__}: {error})"
    return _cluster_error(cause, "Bring it back, and give the same command again")


def _cluster_error(cause: str, remedy: str) -> InputError:
    return InputError(Fault("--scheduler", cause, remedy))
