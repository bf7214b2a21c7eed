"""What web servers and workers agree on: names in Redis, Celery's settings, and replies."""

import asyncio
import ssl
from enum import Enum
from typing import Final, NamedTuple

from celery import Celery

from lipari_backend.cluster.redis_link import PATIENCE_SECONDS, redis_at

TASK: Final = "lipari.job"
_ID_LENGTH: Final = 16


class Names:
    """With this protocol's version, and the owner's id, since installations may share a Redis."""

    def __init__(self, owner_id: str) -> None:
        self._prefix = f"lipari:1:{owner_id}"
        self.servers = f"{self._prefix}:servers"
        self.workers = f"{self._prefix}:workers"

    def queue_of(self, worker: str) -> str:
        return f"{self._prefix}:jobs:{worker}"

    def questions_for(self, worker: str) -> str:
        return f"{self._prefix}:questions:{worker}"

    def replies_to(self, server: str) -> str:
        return f"{self._prefix}:replies:{server}"


class Capacity(NamedTuple):
    processes: int
    jobs: int
    """Those in hand, as of a moment ago."""


class Request(NamedTuple):
    """A task's arguments. One that comes again is not done again, and so it can be resent."""

    id: str
    server: str
    person_id: str
    job: str

    def packed(self) -> bytes:
        return " ".join(self).encode()

    @staticmethod
    def unpacked(data: bytes) -> "Request":
        return Request(*data.decode().split(" ", len(Request._fields) - 1))


class Kind(bytes, Enum):
    ANSWER = b"A"
    REFUSAL = b"R"
    DIED = b"D"
    STUCK = b"S"
    IN_HAND = b"H"


class Reply(NamedTuple):
    id: str
    kind: Kind
    body: bytes = b""

    def packed(self) -> bytes:
        return self.id.encode() + self.kind.value + self.body

    @staticmethod
    def unpacked(data: bytes) -> "Reply":
        kind = Kind(data[_ID_LENGTH : _ID_LENGTH + 1])
        return Reply(data[:_ID_LENGTH].decode(), kind, data[_ID_LENGTH + 1 :])


def greet(url: str) -> None:
    """Raises unless Redis answers, and knows the newest command that is needed of it."""

    async def ask() -> None:
        async with redis_at(url) as redis:
            await redis.lmpop(1, "lipari:nothing", direction="LEFT")

    asyncio.run(ask())


def celery_at(url: str) -> Celery:
    app = Celery("lipari", set_as_current=False, fixups=[])
    verified = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
    app.conf.update(
        broker_url=url,
        # Left to itself, Celery would accept any certificate.
        broker_use_ssl=verified if url.startswith("rediss:") else False,
        broker_transport_options={
            "socket_timeout": PATIENCE_SECONDS,
            "socket_connect_timeout": PATIENCE_SECONDS,
            # The server that waits for a job sends it again, so Celery need not keep or retry it.
            "ack_emulation": False,
            "max_retries": 0,
        },
        task_publish_retry=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        # A worker takes all its jobs in at once, to choose among them fairly.
        worker_prefetch_multiplier=0,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return app
