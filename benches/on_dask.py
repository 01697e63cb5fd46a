"""The `dask` section: a list too large for a worker, on a local cluster.

    on_dask.py [PARTITIONS]

Certifies the list twice, the second time with a worker killed midway, and prints a table. It fails
unless both answers and all the verdicts agree with each other and with what is known. It needs Linux.
"""

import itertools
import logging
import math
import os
import re
import signal
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

import dask
import numpy as np
import psutil
from distributed import Client, LocalCluster, SchedulerPlugin

import polycert
import polycert.dask

PARTITION_ROWS = 100_000
WORKERS = 2
MEMORY = 1 << 30
VARIABLES = ["a", "b", "c", "d", "e"]
# A prime, by which the rows are scattered.
STRIDE = 2_654_435_761


class List:
    """The roots of yₖ^dₖ = k + 2, where yₖ is a variable minus the next. They share coordinates.

    Every root is listed. Half of the other rows repeat one root, and half repeat one root each.
    """

    def __init__(self, partitions: int) -> None:
        self.partitions, self.rows = partitions, partitions * PARTITION_ROWS
        even = 2 * round((0.9 * self.rows) ** 0.2 / 2)
        self.degrees = [even] * 4 + [int(0.9 * self.rows / even**4)]
        self.roots = math.prod(self.degrees)
        sides = [f"({x} - {y})" for x, y in itertools.pairwise(VARIABLES)] + VARIABLES[-1:]
        self.system = [f"{y}^{d} - {k + 2}" for k, (y, d) in enumerate(zip(sides, self.degrees))]

    def labels(self, partition: int) -> Any:
        """The number of each row's root."""
        place = (partition * PARTITION_ROWS + np.arange(PARTITION_ROWS)) * STRIDE % self.rows
        return np.where(place < self.roots, place, place % 2 * (place - self.roots))

    def solutions(self, turns: Any) -> Any:
        """From the share of a full turn that is the argument of each yₖ."""
        sizes = [(k + 2) ** (1 / d) for k, d in enumerate(self.degrees)]
        return np.cumsum((sizes * np.exp(2j * np.pi * turns))[:, ::-1], axis=1)[:, ::-1]

    def partition(self, number: int) -> Any:
        digits = np.column_stack(np.unravel_index(self.labels(number), self.degrees))
        points = self.solutions(digits / self.degrees)
        return points + 1e-10 * np.random.default_rng(number).standard_normal(points.shape)

    def truth(self) -> tuple[int, int, int, str]:
        turns = itertools.product(*([0] if d % 2 else [0, 0.5] for d in self.degrees))
        real = self.solutions(np.array(list(turns))).real
        return self.roots, len(real), int((real > 0).all(axis=1).sum()), "all"

    def duplicate_of(self) -> Any:
        labels = np.concatenate([self.labels(k) for k in range(self.partitions)])
        first = np.unique(labels, return_index=True)[1][labels]
        return np.where(first == np.arange(self.rows), -1, first)


def usage(pid: int) -> tuple[int, float]:
    """A process's peak resident bytes, and its CPU seconds."""
    peak = re.findall(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())[0]
    return int(peak) << 10, sum(psutil.Process(pid).cpu_times()[:2])


class Killer(SchedulerPlugin):
    """Kills the worker that settles the middle slab, with all that it holds."""

    def __init__(self, pids: dict[str, int], slabs: int) -> None:
        self.pids, self.left = pids, max(1, slabs // 2)
        self.killed: list[tuple[int, float]] = []

    def transition(self, key: Any, start: str, finish: str, *args: Any, **details: Any) -> None:
        if (start, finish) == ("processing", "memory") and str(key).startswith("settle"):
            self.left -= 1
            if self.left == 0:
                pid = self.pids[details["worker"]]
                self.killed.append(usage(pid))
                os.kill(pid, signal.SIGKILL)


class Outcome(NamedTuple):
    answer: polycert.Answer
    verdicts: tuple[Any, ...]
    peaks: list[int]
    seconds: float


def on_cluster(listed: List, kills: bool) -> Outcome:
    cluster = LocalCluster(
        n_workers=WORKERS,
        threads_per_worker=1,
        memory_limit=MEMORY,
        host="127.0.0.1",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )
    with cluster, Client(cluster) as client:
        killer = Killer(client.run(os.getpid), listed.partitions)
        if kills:
            cluster.scheduler.add_plugin(killer)
        start = time.process_time()
        parts = [dask.delayed(listed.partition)(k) for k in range(listed.partitions)]
        report = polycert.dask.certify(listed.system, parts, variables=VARIABLES)
        seconds = time.process_time() - start
        client.wait_for_workers(WORKERS)
        pids = client.run(os.getpid).values()
        times = [usage(pid)[1] for pid in pids] + [cpu for _, cpu in killer.killed]
        masks = (report.status == "certified", report.real, report.positive)
        verdicts = dask.compute(report.duplicate_of, *masks)
        peaks = [peak for peak, _ in [*map(usage, pids), *killer.killed]]
    # Dask restarts a worker that nears its limit, whose peak would then be missed.
    if len({*killer.pids.values()} - {*pids}) != kills:
        sys.exit("the workers that were lost are not the ones that were killed")
    return Outcome(report.answer, verdicts, peaks, seconds + sum(times))


def in_one_process(listed: List) -> float:
    """The CPU seconds for each point, on as many as a worker could hold."""
    points = np.concatenate([listed.partition(k) for k in range(min(10, listed.partitions))])
    start = time.process_time()
    polycert.certify(listed.system, points, variables=VARIABLES, algorithm="krawczyk", threads=1)
    return (time.process_time() - start) / len(points)


def main() -> None:
    listed = List(int(sys.argv[1]) if sys.argv[1:] else 100)
    runs = {"Undisturbed": on_cluster(listed, False), "A worker killed": on_cluster(listed, True)}
    alone, duplicate_of = in_one_process(listed) * listed.rows, listed.duplicate_of()
    first, failed = runs["Undisturbed"], False
    print(f"{listed.rows:,} points. {first.answer}\n")
    print("| Run | Peak of each worker, MiB | CPU, s | Over one process | Answer and verdicts |")
    print("| --- | --- | --- | --- | --- |")
    for name, (answer, verdicts, peaks, seconds) in runs.items():
        is_right = (
            (answer.solutions, answer.real, answer.positive, answer.complete) == listed.truth()
            and np.array_equal(verdicts[0], duplicate_of)
            and verdicts[1].all()
            and answer == first.answer
            and all(map(np.array_equal, verdicts, first.verdicts))
        )
        failed |= not is_right or max(peaks) > MEMORY
        mebibytes = ", ".join(str(peak >> 20) for peak in peaks)
        verdict = "right" if is_right else "WRONG"
        print(f"| {name} | {mebibytes} | {seconds:.0f} | {seconds / alone:.1f} | {verdict} |")
    sys.exit(failed)


if __name__ == "__main__":
    main()
