from lipari.debugging.debugger import Debugger
from tests.docs.manual import DOCS, blocks
from tests.support.stored_runs import StoredRun


def test_the_first_hunt_goes_as_it_is_told():
    stored = StoredRun(blocks(DOCS / "debugger.md")[0].text).advance(10)
    debugger = Debugger(stored.playback())
    assert (stored.run.ending.end, stored.run.step) == ("clash", 3)
    sides = debugger.trace(4).clash.sides
    assert [(side.agent, side.value) for side in sides] == [("Pump", "8"), ("Valve", "0")]
    cause = debugger.why(3, debugger.moment(4, sides[1].event).reads[0].location)
    assert (cause.location, cause.agent, cause.step, cause.place.line) == (
        "draining",
        "Timer",
        3,
        6,
    )
    cause = debugger.why(2, cause.reads[0].location)
    assert (cause.location, cause.value, cause.agent, cause.step) == ("level", "4", "Pump", 2)
