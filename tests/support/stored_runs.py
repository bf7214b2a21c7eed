"""Keeps a recorded run in memory, as a server would in its database."""

from lipari.recording.playback import Playback
from lipari.recording.recorded_run import RecordedRun
from lipari.recording.segments import SegmentList
from tests.support.models import DEFAULT_LIMITS, loader_for


class StoredRun:
    def __init__(self, text, *, seed=1, others=None, file="main.lip", draws_inputs=False):
        self.file, self.seed, self.loader = file, seed, loader_for(text, file, others)
        self.store, self.output, self.sources = SegmentList(), [], {}
        self.run = RecordedRun.start(
            file, self.loader, seed=seed, limits=DEFAULT_LIMITS, draws_inputs=draws_inputs
        )
        self.keep()

    def keep(self):
        batch = self.run.flush()
        self.store.extend(batch.segments)
        self.output += batch.output
        self.sources.update(batch.sources)

    def advance(self, steps):
        self.run.advance(steps, 60)
        self.keep()
        return self

    def resume(self, step=None):
        """As another process would: from what is stored alone."""
        self.run = RecordedRun.resume(
            self.file,
            self.loader,
            self.store,
            last_step=self.run.step if step is None else step,
            seed=self.seed,
            limits=DEFAULT_LIMITS,
        )
        return self

    def playback(self):
        return Playback(self.sources, self.store)

    def states(self):
        """Every state, hidden parts included."""
        cursor = self.playback().cursor
        return [cursor.go_to(step) or dict(cursor.state) for step in range(self.run.step + 1)]
