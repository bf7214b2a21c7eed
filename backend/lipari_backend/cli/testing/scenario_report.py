"""What scenarios have found, for a terminal and for a CI server."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Final

from lipari.core.source import Source
from lipari.scenarios.results import CoveragePoint, ScenarioFailure, ScenarioResult
from lipari_backend.cli.report import marked
from lipari_backend.cli.saving import saving

_NOT_IN_XML: Final = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def failure_text(
    result: ScenarioResult, failure: ScenarioFailure, sources: Mapping[str, Source]
) -> str:
    moment = f"after step {failure.step}" if failure.step else "before the first step"
    heading = f"{'error' if result.verdict == 'broken' else moment}: {failure.message}"
    lines = [marked(heading, failure.place, sources)]
    if mismatch := failure.mismatch:
        lines.append(f"  {mismatch.subject}")
        lines += [f"    expected: {mismatch.expected}", f"    actual:   {mismatch.actual}"]
    lines += [marked(each.message, each.place, sources) for each in failure.remarks if each.place]
    return "\n".join(lines)


def print_coverage(points: Sequence[CoveragePoint], *, lists_uncovered: bool) -> None:
    shares = []
    for kind, plural in (("rule", "rules"), ("branch", "branches")):
        covered = [point.is_covered for point in points if point.kind == kind]
        if covered:
            percent = 100 * sum(covered) // len(covered)
            shares.append(f"{sum(covered)} of {len(covered)} {plural} ({percent}%)")
    if shares:
        print(f"Covered {' and '.join(shares)}.")
    for point in (each for each in points if lists_uncovered and not each.is_covered):
        place = point.place
        what = f"the rule {point.label} is never run"
        if point.kind == "branch":
            what = f"`{point.label}` in {place.rule} is never taken"
        if not point.is_written:
            what = f"this condition in {place.rule} is never false"
        print(f"  {place.file}:{place.line}:{place.column}: {what}")


def write_junit(
    path: Path, timed: Sequence[tuple[ScenarioResult, float]], sources: Mapping[str, Source]
) -> None:
    from xml.etree import ElementTree

    verdicts = [result.verdict for result, _ in timed]
    totals = {
        "name": "lipari",
        "tests": str(len(timed)),
        "failures": str(verdicts.count("failed")),
        "errors": str(verdicts.count("broken")),
        "time": f"{sum(seconds for _, seconds in timed):.3f}",
    }
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals)
    for result, seconds in timed:
        case = ElementTree.SubElement(
            suite,
            "testcase",
            name=result.name or result.file,
            classname=result.model or result.file,
            file=result.file,
            time=f"{seconds:.3f}",
        )
        if result.failures:
            tag = "error" if result.verdict == "broken" else "failure"
            told = ElementTree.SubElement(case, tag, message=result.failures[0].message)
            told.text = "\n\n".join(failure_text(result, each, sources) for each in result.failures)
    ElementTree.indent(root)
    text = _NOT_IN_XML.sub("\ufffd", ElementTree.tostring(root, "unicode"))
    with saving(path):
        path.write_text(f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n', "utf-8")
