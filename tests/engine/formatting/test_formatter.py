import random
import re
from pathlib import Path
from textwrap import dedent

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lipari.core.limits import Limits
from lipari.core.source import Source
from lipari.formatting import formatter
from lipari.formatting.formatter import FormatError, formatted
from lipari.notations.reader import read
from tests.docs.manual import DOCS, PAGES, blocks
from tests.support.models import loader_for
from tests.support.random_models import QUICK, lively_models

EXAMPLES = sorted((DOCS.parent / "examples").rglob("*.lip"))
LAYOUTS = re.split(r"(?m)^==== (.+)\n", Path(__file__).with_name("layouts.txt").read_text("utf-8"))


def fmt(text, name="main.lip"):
    return formatted(Source(name, text))


def refusal(text, name="main.lip", **limits):
    with pytest.raises(FormatError) as caught:
        formatted(Source(name, text), Limits(**limits))
    (problem,) = caught.value.diagnostics
    return problem.code, text[problem.span.start : problem.span.end]


def tree(text):
    return repr(read("main.lip", loader_for(text)).specification.declarations())


@pytest.mark.parametrize("case", LAYOUTS[2::2], ids=LAYOUTS[1::2])
def test_a_layout(case):
    written, wanted = case.replace("⇥", "\t").split("----\n")
    assert fmt(written) == wanted
    assert fmt(wanted) == wanted


def test_the_manual_shows_what_it_does():
    before, after = blocks(DOCS / "formatter.md")
    assert fmt(before.text) == after.text


def test_the_examples_are_in_order():
    texts = {path: path.read_text("utf-8") for path in EXAMPLES}
    assert len(texts) > 20
    assert [path for path, text in texts.items() if fmt(text) != text] == []


def roughened(text, rng):
    """The same model with other margins, blanks and line ends."""
    unit = rng.choice([" ", "   ", "    ", "\t"])
    lines = []
    for line in text.splitlines():
        code = line.lstrip(" ")
        margin = unit * ((len(line) - len(code)) // 2)
        if '"' not in code and "//" not in code:
            code = re.sub(
                r" (:=|=|\+|≠|∈) ", lambda m: rng.choice(["{}", "  {} "]).format(m[1]), code
            )
            code = re.sub(r", ", lambda _: rng.choice([",", " , "]), code)
        lines.append(margin + code + rng.choice(["", " ", "\t"]) + "\n" * (not code))
    return "\n".join(lines)


@QUICK
@given(lively_models(), st.integers())
def test_blanks_do_not_matter_and_the_meaning_stays(model, seed):
    rough = roughened(model, random.Random(seed))
    tidy = fmt(rough)
    assert tidy == fmt(model) == fmt(tidy)
    assert tree(tidy) == tree(model)


def test_comments_survive_wherever_they_are_put():
    rng = random.Random(11)
    texts = [path.read_text("utf-8") for path in EXAMPLES]
    texts += [block.text for page in PAGES for block in blocks(page) if block.language == "lip"]
    for text in rng.sample(texts, 60):
        lines = [
            line + rng.choice(["", "", f" // c{n}", f"\n{' ' * rng.randrange(9)}/* c{n}\n c{n} */"])
            for n, line in enumerate(text.splitlines())
        ]
        rough = "\n".join(lines)
        tidy = fmt(rough)
        assert re.sub(r"\s", "", tidy) == re.sub(r"\s", "", rough)
        assert fmt(tidy) == tidy


def test_it_refuses_what_it_cannot_read():
    assert refusal("rule Main =\n  a := 1\n    b := 2\n") == ("bad-indentation", "b")
    assert refusal("CoreASM A\nuse Standard\n")[0] == "wrong-notation"
    assert refusal("rule R = skip\n", "a.casm")[0] == "wrong-notation"
    assert refusal("rule Main = skip\n", source_bytes=9)[0] == "file-too-large"


@pytest.mark.parametrize(
    ("old", "new", "blamed"),
    [
        ("    b", "  b", "Main"),
        ("    b", "     b", ""),
        ("// why", "", ""),
        ("2", "2.0", "Main"),
    ],
)
def test_it_refuses_rather_than_change_a_model(monkeypatch, old, new, blamed):
    text = dedent("""\
        rule Other = skip // why
        rule Main =
          if p then
            a := 1
            b := 2
        """)
    monkeypatch.setattr(formatter, "laid_out", lambda _: text.replace(old, new))
    assert refusal(text) == ("not-formatted", blamed)


def test_long_chains_and_texts_without_code():
    chain = "rule Main =\n  if n = 0 then skip\n" + "  else if n = 1 then skip\n" * 2000
    assert fmt(chain.replace("  ", " ")) == chain
    assert fmt("derived s = 1" + "+1" * 3000) == "derived s = 1" + " + 1" * 3000 + "\n"
    assert (fmt(""), fmt("\n \n"), fmt("\n  // soon ")) == ("", "", "// soon\n")
