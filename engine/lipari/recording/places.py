"""Sites and reports as a reader of a run is shown them."""

from collections.abc import Mapping

from lipari.compiler.frame import Site
from lipari.core.source import Source
from lipari.recording import views
from lipari.runtime.reports import Outcome, Report


def place(site: Site | None, sources: Mapping[str, Source]) -> views.Place | None:
    source = sources.get(site.span.file) if site else None
    if site is None or source is None:
        return None
    return views.Place.of(site.span, source, site.declaration)


def finding(report: Report, sources: Mapping[str, Source]) -> views.Finding:
    remarks = (views.Remark(each.message, place(each.site, sources)) for each in report.remarks)
    return views.Finding(report.message, tuple(remarks))


def ending(outcome: Outcome, sources: Mapping[str, Source]) -> views.Ending:
    return views.Ending(outcome.end, outcome.failed, finding(outcome.report, sources))
