"""A round: a batch for each worker that the person may have, and the sum of what they found."""

import asyncio
from typing import Final

from lipari.seeds.views import FailedRun, Tally, by_cause
from lipari_backend.accounts.rights import Access
from lipari_backend.projects.files import find_file
from lipari_backend.refusals import RefusalError
from lipari_backend.seeds.schemas import (
    MOST_STRETCHES,
    FailedSeed,
    FailureGroup,
    NewRound,
    Round,
    Stretch,
    Tried,
    TrySeeds,
)
from lipari_backend.services import Services

_SECONDS_IN_THE_QUEUE: Final = 5


async def play_round(server: Services, access: Access, file_id: str, asked: NewRound) -> Round:
    file = await server.database.read(find_file, access.project_id, file_id)
    # One turn is left over, so that the person can look at a failure meanwhile.
    at_once = min(max(server.settings.max_runs_per_person - 1, 1), MOST_STRETCHES)
    stretches = _split(asked.seeds, at_once)
    jobs = [
        TrySeeds(
            project_id=access.project_id,
            person_id=access.person_id,
            path=file.path,
            seeds=stretch,
            steps=asked.steps,
        )
        for stretch in stretches[:at_once]
    ]
    answers = await asyncio.gather(*(_in_turn(server, job) for job in jobs))
    tally, rest, edition, files = Tally(), stretches[at_once:], asked.edition, []
    for job, tried in zip(jobs, answers, strict=True):
        if tried is not None:
            if edition not in (None, tried.edition):
                raise RefusalError("conflict", "The model was edited while it was being tried.")
            edition, files = tried.edition, tried.files
            tally.add(tried.tally)
            await server.locks.note_fetched_by(access.project_id, access.person_id, tried.pins)
        if (done := tried.tally.runs if tried else 0) < job.seeds.count:
            rest.append(Stretch(first=job.seeds.first + done, count=job.seeds.count - done))
    return Round(
        ends=dict(tally.ends.items()),
        causes=[_cause(group) for group in by_cause(tally.failures)],
        cut_short=tally.cut_short,
        rest=rest,
        edition=edition,
        files=files,
    )


def _split(stretches: list[Stretch], wanted: int) -> list[Stretch]:
    """Halves the longest until there are enough of them."""
    stretches = list(stretches)
    while len(stretches) < wanted:
        longest = max(stretches, key=lambda each: each.count)
        if not (half := longest.count // 2):
            break
        stretches.remove(longest)
        stretches.append(Stretch(first=longest.first, count=half))
        stretches.append(Stretch(first=longest.first + half, count=longest.count - half))
    return stretches


async def _in_turn(server: Services, job: TrySeeds) -> Tried | None:
    """None if its turn has not come in time. It counts as one of the person's runs."""
    changed = asyncio.Event()
    turn = server.turns.request(job.person_id, changed)
    try:
        await asyncio.wait_for(changed.wait(), _SECONDS_IN_THE_QUEUE)
        return Tried.model_validate_json(await server.query(job))
    except TimeoutError:
        return None
    finally:
        server.turns.give_back(turn)


def _cause(group: list[FailedRun]) -> FailureGroup:
    runs = [FailedSeed(seed=each.seed, steps=each.steps) for each in group]
    return FailureGroup(key=group[0].cause, end=group[0].end, finding=group[0].finding, runs=runs)
