"""Where the tasks of a study run: in processes, or on a cluster."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

from railpull._model.messages import Option
from railpull._model.validation import instance, whole
from railpull._study.cluster import on_cluster
from railpull._study.workers import Finished, Result, Tasks, cores, in_processes

Progress = Callable[[int, int], None]  # is told how many tasks are done, and of how many


@dataclass(frozen=True)
class Workforce:
    """`processes` is one for each core unless it is given. A `cluster` is a scheduler's address."""

    processes: int | None = None
    cluster: str | None = None
    progress: Progress | None = None

    def results(self, tasks: Tasks[Result]) -> list[Result]:
        """In the order of the tasks, however they were shared out."""
        done: dict[int, Result] = {}
        report = self.progress or (lambda done, count: None)
        with closing(self._started(tasks)) as work:
            report(0, tasks.count)
            for number, result in work:
                done[number] = result
                report(len(done), tasks.count)
        return [done[number] for number in range(tasks.count)]

    def _started(self, tasks: Tasks[Result]) -> Finished[Result]:
        given = cores() if self.processes is None else self.processes
        processes = whole(given, Option("processes"), positive=True)
        if self.cluster is None:
            return in_processes(tasks, processes)
        return on_cluster(tasks, instance(self.cluster, str, Option("cluster")))
