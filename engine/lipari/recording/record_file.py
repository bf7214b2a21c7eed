"""A whole run in one file.

Each line is a JSON object: the heading, then sources and segments as they arose, then the ending.
So a file that is cut short still holds the run up to there.
"""

import hashlib
import json
from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Final, get_args

from lipari.recording.codec import unpack
from lipari.recording.segments import DAMAGE, RecordError, Segment, SegmentList
from lipari.recording.views import End, Ending, Finding, Place, Remark

FORMAT: Final = 1


def _line(**fields: object) -> str:
    return json.dumps(fields) + "\n"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


def heading_line(file: str, seed: int) -> str:
    return _line(lipari_record=FORMAT, file=file, seed=seed)


def body_lines(sources: Mapping[str, str], segments: Iterable[Segment]) -> Iterator[str]:
    for name, text in sources.items():
        yield _line(source=name, sha256=_digest(text), text=text)
    for each in segments:
        checkpoint = each.checkpoint and b64encode(each.checkpoint).decode()
        steps = b64encode(each.steps).decode()
        yield _line(
            segment=each.index, last_step=each.last_step, steps=steps, checkpoint=checkpoint
        )


def ending_line(ending: Ending | None) -> str:
    """None is for a run that could go on."""
    return _line(ending=ending and asdict(ending))


@dataclass
class Record:
    file: str
    seed: int
    sources: dict[str, str] = field(default_factory=dict)
    segments: SegmentList = field(default_factory=SegmentList)
    ending: Ending | None = None
    problems: list[str] = field(default_factory=list)
    """What is wrong with it. The segments are those that are good."""

    @property
    def last_step(self) -> int:
        return self.segments[-1].last_step


def read_record(lines: Iterable[bytes], name: str) -> Record:
    """Raises `RecordError` if not even the initial state can be had from it."""
    rest = iter(lines)
    record = _heading(next(rest, b""), name)
    has_ended = False
    try:
        for line in rest:
            fields = json.loads(line)
            if has_ended := "ending" in fields:
                record.ending = _ending(fields["ending"])
                break
            _add(record, fields)
    except (*DAMAGE, RecordError, RecursionError):
        has_ended = False
    if len(record.segments) < 2:
        raise RecordError(f"{name} is cut short or damaged before the run's initial state.")
    if not has_ended:
        record.problems.append(f"{name} is cut short or damaged after step {record.last_step:,}.")
    return record


def _heading(line: bytes, name: str) -> Record:
    try:
        fields = json.loads(line)
        version, record = fields["lipari_record"], Record(str(fields["file"]), int(fields["seed"]))
    except (*DAMAGE, RecursionError):
        raise RecordError(f"{name} is no record of a run.") from None
    if version != FORMAT:
        raise RecordError(f"{name} is in format {version}, which needs a newer Lipari.")
    return record


def _add(record: Record, fields: dict[str, Any]) -> None:
    if "source" in fields:
        name, text = str(fields["source"]), str(fields["text"])
        record.sources[name] = text
        if _digest(text) != fields["sha256"]:
            record.problems.append(f"The text of {name} is not the one that the run was made from.")
        return
    steps = b64decode(fields["steps"], validate=True)
    checkpoint = fields["checkpoint"] and b64decode(fields["checkpoint"], validate=True)
    content, segments = unpack(steps), record.segments
    if checkpoint:
        unpack(checkpoint)
    first = segments[-1].last_step if segments else 0
    last = first + sum(step[0] for step in content["steps"])
    follows = (fields["segment"], content["first"], fields["last_step"]) == (
        len(segments),
        first,
        last,
    )
    if not follows or not (segments or checkpoint):
        raise RecordError("A segment is out of place.")
    segments.append(Segment(len(segments), last, steps, checkpoint or None))


def _ending(fields: dict[str, Any] | None) -> Ending | None:
    if fields is None:
        return None
    if fields["end"] not in get_args(End):
        raise RecordError("The ending is unknown.")
    remarks = tuple(
        Remark(str(each["message"]), each["place"] and _place(**each["place"]))
        for each in fields["finding"]["remarks"]
    )
    finding = Finding(str(fields["finding"]["message"]), remarks)
    return Ending(fields["end"], bool(fields["failed"]), finding)


def _place(file: object, rule: object, **numbers: Any) -> Place:
    whole = {name: int(number) for name, number in numbers.items()}
    return Place(file=str(file), rule=None if rule is None else str(rule), **whole)
