"""A deployment's processes, and the ways in which the drill breaks them."""

import os
import signal
import time
from contextlib import ExitStack
from datetime import UTC, datetime

import psycopg
import redis

from benchmarks.load import usage
from tests.support.live_site import MANAGE, LiveSite, wait_for
from tests.support.services import Process, is_listening

DOWN_FOR_S = 2
QUEUE_KEY, MESSAGES_TO_LOSE = "lubdub:screening", 5
# Uploads end before the drill does, and then no worker can be caught at work.
CATCH_WITHIN_S = 10


class Deployment:
    """Each fault returns once its part is started again, and says what it hit."""

    def __init__(self, stack: ExitStack, site: LiveSite, servers: dict[str, Process]) -> None:
        def serve(*arguments: object, **options: object) -> Process:
            environment = site.environment | {"LUBDUB_WORKER_PROCESSES": "1"}
            command = [*MANAGE, "serve", *arguments]
            return stack.enter_context(Process(command, log=site.log, env=environment, **options))

        site.manage("migrate").check_returncode()
        self.database, self.broker = servers["database"], servers["broker"]
        self.workers = [serve("worker"), serve("worker")]
        serve("scheduler")
        self.web = serve("web", "--port", site.port, ready=lambda: is_listening(site.port))

    def query(self, sql: str, *values: object) -> list[tuple]:
        with psycopg.connect(self.database.url) as connection:
            return connection.execute(sql, values).fetchall()

    def kill_workers(self) -> str:
        caught = self._pause_mid_task()
        for worker in self.workers:
            worker.kill()
            worker.start()
        return f"killed both workers, with {caught} mid-task"

    def kill_worker_children(self) -> str:
        caught = self._pause_mid_task()
        for worker in self.workers:
            for pid in usage.children()[worker.pid]:
                if "celery" in usage.command_of(pid) and "read -r" not in usage.command_of(pid):
                    os.kill(pid, signal.SIGKILL)
        self._signal_workers(signal.SIGCONT)
        return f"killed the workers' pool processes, with {caught} mid-task"

    def empty_broker(self) -> str:
        self._signal_workers(signal.SIGSTOP)
        with redis.from_url(self.broker.url) as client:
            wait_for(lambda: client.llen(QUEUE_KEY) >= MESSAGES_TO_LOSE, CATCH_WITHIN_S)
            lost = client.llen(QUEUE_KEY)
        self.broker.kill()
        self._signal_workers(signal.SIGCONT)
        time.sleep(DOWN_FOR_S)
        self.broker.start()
        return f"killed and emptied the broker, losing {lost} messages"

    def restart_database(self) -> str:
        self.database.stop()
        time.sleep(DOWN_FOR_S)
        self.database.start()
        return "stopped the database with no checkpoint, and restarted it"

    def kill_web_process(self) -> str:
        os.kill(max(usage.children()[self.web.pid]), signal.SIGKILL)
        return "killed a web process"

    def kill_web_server(self) -> str:
        self.web.kill()
        self.web.start()
        return "killed the whole web server"

    def _pause_mid_task(self) -> int:
        since = datetime.now(UTC)
        sql = "SELECT 1 FROM recordings_recording WHERE status = 'running' AND status_at > %s"

        def caught() -> int:
            self._signal_workers(signal.SIGSTOP)
            if not (running := len(self.query(sql, since))):
                self._signal_workers(signal.SIGCONT)
            return running

        return wait_for(caught, CATCH_WITHIN_S)

    def _signal_workers(self, number: int) -> None:
        for worker in self.workers:
            worker.signal_group(number)
