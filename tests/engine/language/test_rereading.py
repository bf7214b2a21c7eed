"""An editor's reading keeps parts of the one before, and nobody can tell."""

from dataclasses import astuple, fields
from random import Random

import pytest

from lipari.advice.advising import advised
from lipari.core.limits import Limits
from lipari.core.nodes import Node, descendants
from lipari.core.source import Source
from lipari.language.models import Models
from lipari.loading import load
from lipari.notations.native import retokenizing, reuse
from lipari.notations.native.retokenizing import retokenized
from lipari.notations.native.tokens import tokenize
from lipari.notations.problems import Problems
from tests.docs.manual import DOCS
from tests.support.damage import damaged
from tests.support.models import loader_for

EXAMPLES = DOCS.parent / "examples"
# What the parser looks at beyond one rule.
FAR_REACHING = [
    *("(", ")", "{", "}", '"', "/*", "*/", "\t", " ", "\n", "abstract\n", "\nrule ", "endpar"),
    *("\nrule add = skip\n", "\nuse Standard\n", "\nuse DoBlock\n", "\n// More.\n", "pick"),
    *("\noption a (\n", "\nrule Twice(a, a) = skip\n", "\nproperty p\n", "\n  "),
    "\nrule Less = if y<-1 then skip\n",
]


def outside(part):
    if isinstance(part, Node):
        return type(part), part.span
    return [*map(outside, part)] if type(part) is tuple else part


def seen(reading):
    nodes = (n for each in reading.specification.declarations() for n in descendants(each))
    tree = [(type(n), [outside(getattr(n, f.name)) for f in fields(n)]) for n in nodes]
    return reading.diagnostics, tree


def edit(text, random):
    if random.random() < 0.3:
        return damaged(text, random)
    lines = [at for at, letter in enumerate(text) if letter == "\n"] or [0]
    at = random.choice(lines) + random.randrange(2)
    return text[:at] + random.choice(FAR_REACHING) + text[at:]


@pytest.mark.parametrize("extension", ["lip", "casm"])
def test_a_text_that_was_edited_reads_as_it_does_from_scratch(extension):
    random, file, outcomes = Random(extension), f"main.{extension}", set()
    texts = [each.read_text("utf-8") for each in sorted(EXAMPLES.glob(f"*/*.{extension}"))]
    for original in sorted(texts, key=lambda text: -text.count("\nrule ") / len(text))[:6]:
        models, text = Models(), original
        for _ in range(30):
            loader = loader_for(text, file)
            reading = models.get(file, loader, Limits()).checked
            assert seen(reading) == seen(advised(load(file, loader, Limits()))), text
            outcomes.add(reading.has_errors)
            text = edit(random.choice([text, original]), random)
    assert outcomes == {True, False}


@pytest.mark.parametrize("long_strings", [False, True])
def test_tokens_that_are_taken_over_are_those_of_a_whole_scan(long_strings):
    pieces = ["x", " ", "\t", "\n", "\n", "é", "≔", "<-", '"a"', '"a\nb"', "// c", "/* c\n\n */"]
    random, taken_over = Random(long_strings), 0

    def text(most):
        return "".join(random.choices(pieces, k=random.randrange(most)))

    def scan(written):
        problems = Problems()
        lexed = tokenize(Source("main", written), problems, long_strings=long_strings)
        return None if problems.found else lexed

    for _ in range(3_000):
        old = text(20)
        start = random.randrange(len(old) + 1)
        inserted = random.choice([text(3), text(3), '"', "/*", "*/"])
        new = old[:start] + inserted + old[start + random.randrange(4) :]
        earlier = scan(old)
        if lexed := earlier and retokenized(
            earlier, Source("main", new), long_strings=long_strings
        ):
            whole, taken_over = scan(new), taken_over + 1
            assert [*map(astuple, lexed.tokens)] == [*map(astuple, whole.tokens)], (old, new)
            assert lexed.comments == whole.comments, (old, new)
    assert taken_over > 400


def test_a_rule_that_an_edit_has_not_touched_is_not_parsed_again():
    models, text = Models(), "rule First(a) = x := a\nrule Next = skip\nrule Main = First({})"
    before, after = (
        models.get("main.lip", loader_for(text.format(n), "main.lip"), Limits()).checked
        for n in (1, 2)
    )
    parameters = (each.specification.rules["First"].parameters[0] for each in (before, after))
    assert next(parameters) is next(parameters)


def test_only_the_line_that_an_edit_has_touched_is_scanned_again(monkeypatch):
    scanned = []

    def spy(source, *rest, **named):
        scanned.append(source.text)
        return tokenize(source, *rest, **named)

    for module in (reuse, retokenizing):
        monkeypatch.setattr(module, "tokenize", spy)
    models, text = Models(), "rule Main =\n  x := {}\n  y := 0\n"
    for n in (1, 22):
        assert not models.get(
            "m.lip", loader_for(text.format(n), "m.lip"), Limits()
        ).checked.has_errors
    assert scanned == [text.format(1), "  x := 22\n"]
