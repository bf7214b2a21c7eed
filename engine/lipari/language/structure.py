"""The outline of a file, and the stretches of it that can be folded away."""

from collections.abc import Iterator
from itertools import groupby

from lipari.core.nodes import Node, Rule, children
from lipari.core.rules import Parallel
from lipari.core.specification import Specification
from lipari.language.answers import Foldable, Heading
from lipari.language.names.index import Index
from lipari.language.text import COMMENT, Text


def outline(index: Index, file: str) -> list[Heading]:
    headings = sorted(
        (
            Heading(each.name, each.kind, each.definition or each.extent, each.extent, [])
            for each in index.symbols
            if each.extent and each.extent.file == file
        ),
        key=lambda each: each.span,
    )
    top: list[Heading] = []
    around: list[Heading] = []
    for heading in headings:
        while around and not _holds(around[-1], heading):
            around.pop()
        (around[-1].parts if around else top).append(heading)
        around.append(heading)
    return top


def _holds(outer: Heading, inner: Heading) -> bool:
    is_inside = outer.extent.start < inner.extent.start and inner.extent.end <= outer.extent.end
    # A label's extent is its whole line, which its body's may share or end in.
    if inner.kind == "label":
        is_inside = outer.span.start < inner.span.start < outer.extent.end
    return is_inside and outer.kind in ("agent", "rule", "derived", "module", "block")


def folds(index: Index, specification: Specification, file: str) -> list[Foldable]:
    """By indentation, and by the tree where the text is not indented."""
    text = index.text(file)
    ends = {first + 1: last + 1 for first, last in enumerate(text.block_ends) if last > first}
    spans = [each.extent for each in index.symbols if each.extent]
    pending: list[Node] = specification.declarations()
    while pending:
        node = pending.pop()
        pending += children(node)
        # Rules under one another are a block too, but have no heading to stay in sight.
        is_bare = (
            isinstance(node, Parallel)
            and node.members[:1] != ()
            and (node.span.start == node.members[0].span.start)
        )
        spans += [node.span] if isinstance(node, Rule) and not is_bare else []
    for span in spans:
        if span.file == file:
            first, last = (text.source.position(at).line for at in span[1:])
            if last > first:
                ends.setdefault(first, last)
    found = [Foldable(first, last) for first, last in ends.items()]
    return sorted([*found, *_comments(text)], key=lambda each: each.first_line)


def _comments(text: Text) -> Iterator[Foldable]:
    lines = enumerate(text.code.split("\n"), 1)
    for is_comment, run in groupby(lines, lambda line: COMMENT in line[1] and not line[1].strip()):
        numbers = [number for number, _ in run]
        if is_comment and len(numbers) > 1:
            yield Foldable(numbers[0], numbers[-1], is_comment=True)
