"""Which server drives which run. Commands go there from any other, and if it dies, an heir goes on.

Should two ever drive one run at once, the run's revision in the database lets only one step count.
"""

import asyncio
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Final, NamedTuple

from lipari_backend.refusals import OutageError, PackedRefusal, RefusalError
from lipari_backend.runs.driver import Command, Drive, Driver, Equipment, HandOver
from lipari_backend.runs.records import Activity
from lipari_backend.storage.tables import new_id

_STOP_SECONDS: Final = 2
_RESEND_SECONDS: Final = 0.5
# Long enough for a server that has died to be found out.
_ORDER_SECONDS: Final = 25
_ORDERS_REMEMBERED: Final = 1_000

Watcher = Callable[[RefusalError], None]


class _Order(NamedTuple):
    id: str
    to: str
    project_id: str
    run_id: str
    person_id: str
    command: Command


class Drivers:
    def __init__(self, equipment: Equipment) -> None:
        self._equipment = equipment
        self._bus = bus = equipment.bus
        self._drivers: dict[str, Driver] = {}
        self._watchers: dict[str, set[Watcher]] = {}
        self._pauses: dict[str, asyncio.TimerHandle] = {}
        self._is_stopping = False

        self._drives = bus.board("drives", Drive)
        self._drives.on_change = self._give_way
        self._drives.on_orphan = self._inherit
        self._watched = bus.board("watched", bool)
        self._watched.on_change = lambda run_id, _: self._review(run_id)

        self._receipts: dict[str, asyncio.Future[PackedRefusal | None]] = {}
        self._obeyed: deque[str] = deque(maxlen=_ORDERS_REMEMBERED)
        self._send_order = bus.topic("orders", _Order, self._hear_order)
        self._send_receipt = bus.topic(
            "receipts", tuple[str, PackedRefusal | None], self._hear_receipt
        )
        self._send_halt = bus.topic("halts", str, self._halt_here)
        self._send_refusal = bus.topic("refusals", tuple[str, PackedRefusal], self._tell_here)

    def activities(self, *, only_here: bool = False) -> dict[str, Activity]:
        drives = {**dict(() if only_here else self._drives.others()), **self._drives.own}
        return {run_id: drive.activity for run_id, drive in drives.items() if drive.activity}

    async def order(self, project_id: str, run_id: str, person_id: str, command: Command) -> None:
        """Returns once the run's driver has the command, wherever that is."""
        order = _Order(new_id(), "", project_id, run_id, person_id, command)
        receipt = self._receipts[order.id] = asyncio.get_running_loop().create_future()
        try:
            for _ in range(round(_ORDER_SECONDS / _RESEND_SECONDS)):
                if (server := self._server_for(run_id)) == self._bus.me:
                    return self._obey(order)
                self._send_order(order._replace(to=server))
                await asyncio.wait([receipt], timeout=_RESEND_SECONDS)
                if receipt.done():
                    if refusal := receipt.result():
                        raise refusal.unpacked()
                    return None
        finally:
            del self._receipts[order.id]
        raise OutageError("The server that moves this run does not answer. Try again.")

    async def hand_over(self, project_id: str, run_id: str, person_id: str) -> None:
        if run_id in self._drivers or self._drives.elsewhere(run_id):
            await self.order(project_id, run_id, person_id, HandOver(type="hand-over"))

    def halt(self, run_or_project_id: str) -> None:
        self._halt_here(run_or_project_id)
        self._send_halt(run_or_project_id)

    @contextmanager
    def watch(self, run_id: str, watcher: Watcher) -> Iterator[None]:
        watchers = self._watchers.setdefault(run_id, set())
        watchers.add(watcher)
        self._watched.put(run_id, True)
        self._review(run_id)
        try:
            yield
        finally:
            watchers.remove(watcher)
            if not watchers:
                del self._watchers[run_id]
                self._watched.drop(run_id)
                self._review(run_id)

    async def stop(self) -> None:
        """A slice that takes long is dropped. What was posted stays, for an heir to go on from."""
        self._is_stopping = True
        for driver in self._drivers.values():
            driver.halt()
        if tasks := [driver.task for driver in self._drivers.values() if driver.task]:
            _, unfinished = await asyncio.wait(tasks, timeout=_STOP_SECONDS)
            for task in unfinished:
                task.cancel()
            await asyncio.wait(tasks)

    def _server_for(self, run_id: str) -> str:
        if run_id in self._drivers:
            return self._bus.me
        return next(iter(self._drives.elsewhere(run_id)), None) or self._bus.heir(run_id)

    def _driver(self, project_id: str, run_id: str) -> Driver:
        def tell(refusal: RefusalError) -> None:
            self._tell_here(note := (run_id, refusal.packed()))
            self._send_refusal(note)

        if run_id not in self._drivers:
            self._drivers[run_id] = Driver(
                run_id, project_id, self._equipment, lambda: self._review(run_id), tell
            )
        return self._drivers[run_id]

    def _obey(self, order: _Order) -> None:
        try:
            self._driver(order.project_id, order.run_id).obey(order.command, order.person_id)
        finally:
            self._review(order.run_id)

    def _review(self, run_id: str) -> None:
        """Posts what its driver is doing. Pauses or forgets one whose run nobody watches."""
        driver = self._drivers.get(run_id)
        if driver is None or self._is_stopping:
            return
        is_watched = run_id in self._watchers or bool(self._watched.elsewhere(run_id))
        if not is_watched and driver.task is None:
            self._forget(run_id)
            return
        self._drives.put(run_id, driver.drive)
        if is_watched:
            self._cancel_pause(run_id)
        elif run_id not in self._pauses:
            grace = self._equipment.settings.max_unwatched_seconds
            self._pauses[run_id] = asyncio.get_running_loop().call_later(grace, driver.pause)

    def _forget(self, run_id: str) -> None:
        del self._drivers[run_id]
        self._drives.drop(run_id)
        self._cancel_pause(run_id)

    def _cancel_pause(self, run_id: str) -> None:
        if pause := self._pauses.pop(run_id, None):
            pause.cancel()

    def _inherit(self, run_id: str, drive: Drive) -> None:
        is_ours = run_id not in self._drivers and self._server_for(run_id) == self._bus.me
        if is_ours and not self._is_stopping:
            self._driver(drive.project_id, run_id).go_on(drive)
            self._review(run_id)

    def _give_way(self, run_id: str, theirs: Drive) -> None:
        """A server that was taken for dead finds on its return that its runs have an heir."""
        driver = self._drivers.get(run_id)
        if driver and self._drives.elsewhere(run_id) and theirs.since > driver.drive.since:
            driver.halt()
            self._forget(run_id)

    def _hear_order(self, order: _Order) -> None:
        """Its sender tries again until it has a receipt, and by then may know a better address."""
        is_theirs = order.run_id not in self._drivers and self._drives.elsewhere(order.run_id)
        if order.to != self._bus.me or is_theirs or self._is_stopping:
            return
        try:
            if order.id not in self._obeyed:
                self._obey(order)
                self._obeyed.append(order.id)
        except RefusalError as refusal:
            self._send_receipt((order.id, refusal.packed()))
        else:
            self._send_receipt((order.id, None))

    def _hear_receipt(self, note: tuple[str, PackedRefusal | None]) -> None:
        with suppress(KeyError, asyncio.InvalidStateError):
            self._receipts[note[0]].set_result(note[1])

    def _halt_here(self, run_or_project_id: str) -> None:
        for run_id, driver in list(self._drivers.items()):
            if run_or_project_id in (run_id, driver.project_id):
                driver.halt()
                self._review(run_id)

    def _tell_here(self, note: tuple[str, PackedRefusal]) -> None:
        for watcher in self._watchers.get(note[0], ()):
            watcher(note[1].unpacked())
