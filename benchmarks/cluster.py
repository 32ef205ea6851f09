"""Runs `atucp` commands and workers as real processes on real servers, and measures what they use."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import psutil

from atucp.worker.broker import Broker
from tests.support.servers import Postgres, Redis, wait_until

_ATUCP = sys.executable, "-c", "from atucp.cli.app import main; main()"


class Usage(NamedTuple):
    """`cpu` is summed over a command's processes, and `megabytes` is the peak of the largest."""

    seconds: float
    cpu: float
    megabytes: float


class Setting(NamedTuple):
    folder: Path
    database_url: str
    broker_url: str = ""

    def start(self, *arguments: object) -> subprocess.Popen[bytes]:
        environment = os.environ | {"ATUCP_DATABASE_URL": self.database_url, "ATUCP_BROKER_URL": self.broker_url}
        with (self.folder / "log").open("ab") as log:
            command = [*_ATUCP, *map(str, arguments)]
            return subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=log)

    def measure(self, *arguments: object) -> Usage:
        started = time.perf_counter()
        process = self.start(*arguments)
        _, status, used = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise OSError(f"atucp {arguments[0]} failed:\n{(self.folder / 'log').read_text()[-2000:]}")
        megabytes = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        return Usage(time.perf_counter() - started, used.ru_utime + used.ru_stime, megabytes)


class Cluster(NamedTuple):
    """PostgreSQL and Redis write to disk as they would in production."""

    postgres: Postgres
    redis: Redis
    folder: Path

    def new_database(self) -> Setting:
        setting = Setting(self.folder, self.postgres.new_database(), self.redis.url)
        setting.measure("db", "upgrade")
        return setting

    @contextmanager
    def workers(self, setting: Setting, count: int) -> Iterator[list[int]]:
        """Each has one pool process. Yields their process ids once they answer."""
        with ExitStack() as stack:
            pids = []
            for _ in range(count):
                worker = stack.enter_context(setting.start("worker", "--concurrency", 1))
                stack.callback(worker.terminate)
                pids.append(worker.pid)
            broker = Broker(setting.broker_url, lease=60)
            wait_until(lambda: len(broker.workers(1, count)) == count, "the workers", seconds=300)
            yield pids


@contextmanager
def cluster(folder: Path) -> Iterator[Cluster]:
    with Postgres(durable=True) as postgres, Redis("--appendonly", "yes") as redis:
        yield Cluster(postgres, redis, folder)


def family(*pids: int) -> list[psutil.Process]:
    return [member for parent in map(psutil.Process, pids) for member in (parent, *parent.children(recursive=True))]


def cpu_seconds(*pids: int) -> float:
    """Of these processes and all their children, ended ones too."""
    while True:
        try:
            return sum(sum(member.cpu_times()[:4]) for member in family(*pids))
        except psutil.NoSuchProcess:
            continue
