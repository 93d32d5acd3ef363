"""A few jobs at once, on the threads that a run may use."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from instances.base.run import Run

T = TypeVar("T")


def side_by_side(jobs: Sequence[Callable[[], T]], run: Run, is_worth_it: bool = True) -> list[T]:
    """What each job gives. If one raises, the others stop at their next look at the clock."""
    helpers = min(run.threads, len(jobs)) - 1
    if helpers < 1 or not is_worth_it:
        return [job() for job in jobs]
    waiting, results = list(enumerate(jobs)), dict[int, T]()

    def take_jobs() -> None:
        while True:
            try:
                place, job = waiting.pop()
            except IndexError:
                return
            results[place] = job()

    with ThreadPoolExecutor(helpers) as pool:
        futures = [pool.submit(take_jobs) for _ in range(helpers)]
        try:
            take_jobs()
            for future in futures:
                future.result()
        except BaseException:
            run.cancel()
            raise
    return [results[place] for place in range(len(jobs))]
