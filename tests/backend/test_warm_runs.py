"""What workers keep and share, so that many people's steps and views stay cheap."""

import asyncio

from lipari_backend.runs.shared_views import SharedViews
from lipari_backend.schemas.runs import ViewQuery
from lipari_backend.settings import Settings
from lipari_backend.workers import shelf
from lipari_backend.workers.jobs import View
from lipari_backend.workers.wire import MOST_WARM_RUNS
from tests.support.loops import run_apart


def test_runs_share_a_worker_only_while_it_is_small(monkeypatch):
    runs = shelf.Shelf(Settings(max_worker_bytes=10**9))
    monkeypatch.setattr(shelf, "memory_in_use", lambda: 10**8)
    for number in range(MOST_WARM_RUNS + 1):
        runs.put(str(number), number)
    assert [runs.take(each) for each in "0112"] == [None, 1, None, 2]
    monkeypatch.setattr(shelf, "memory_in_use", lambda: 10**8 + 1)
    assert [runs.take(each) for each in "34"] == [3, None]


def test_a_view_is_shared_only_with_those_who_found_the_run_at_the_same_revision():
    async def scene():
        views, made, may_end = SharedViews(), [], asyncio.Event()

        async def make(job):
            made.append(job)
            number = len(made)
            await may_end.wait()
            return number

        def ask(step, revision):
            job = View(run_id="run", step=step, query=ViewQuery())
            return asyncio.create_task(views.get(job, revision, make))

        asking = ask(1, 7), ask(1, 7), ask(2, 7), ask(1, 8)
        await asyncio.sleep(0)
        may_end.set()
        return await asyncio.gather(*asking)

    assert run_apart(scene()) == [1, 1, 2, 3]
