"""What people write who come from other languages, and that following the message mends it."""

import pytest

from tests.engine.notations.support import HEADER, loaded, reading

IN_A_RULE = [
    ("n = 1", "=", "`:=`", "n := 1"),
    ("n += 1", "+=", "`n := n + 1`", "n := n + 1"),
    ("n++", "++", "`n := n + 1`", "n := n + 1"),
    ("if n == 0 then skip", "==", "Write `=`", "if n = 0 then skip"),
    ("if (n == 0) then skip", "==", "Write `=`", "if (n = 0) then skip"),
    ("if (p) {\n    skip\n  }", "{", "Write `then`", "if (p) then {\n    skip\n  }"),
    ("if n := 0 then skip", ":=", "write `=`", "if n = 0 then skip"),
    ("if n <> 0 then skip", "<>", "`!=`", "if n != 0 then skip"),
    ("if p && q then skip", "&&", "`and`", "if p and q then skip"),
    ("if p || q then skip", "||", "`or`", "if p or q then skip"),
    ("if p /\\ q then skip", "/\\", "`and`", "if p and q then skip"),
    ("if !p then skip", "!", "`not`", "if not p then skip"),
    ("if p => q then skip", "=>", "`implies`", "if p implies q then skip"),
    ("if n not in s then skip", "not in", "`notmemberof`", "if n notmemberof s then skip"),
    (
        "if p then skip\n  elif q then skip",
        "elif",
        "`else if`",
        "if p then skip\n  else if q then skip",
    ),
    ("if p then skip\n  else:\n    skip", ":", "Leave it out", "if p then skip\n  else\n    skip"),
    ("if p then skip end if", "end if", "Leave it out", "if p then skip"),
    ("for i in s:\n    print i", "for", "`forall x in S do`", "forall i in s do\n    print i"),
    ("with i \\in s do skip", "with", "`choose x in S do`", "choose i in s do skip"),
    ("var x = 1", "var", "`let x = value in`", "let x = 1 in skip"),
    ("for(;;) skip", "for(;;)", "`while`", "while true skip"),
    (
        "for (int i = 0; i < f(3); i++) {\n    print i\n  }",
        "for (int i = 0; i < f(3); i++)",
        "`forall i in [0 .. 9] do`",
        "forall i in [0 .. 9] do\n    print i",
    ),
    ("switch (n) {}", "switch", "`case x of`", "case n of\n    1: skip"),
    ("pass", "pass", "`skip`", "skip"),
    ("f[1] := 2", "[", "`f(1)`", "f(1) := 2"),
    ("print 'a'", "'a'", "double quotes", 'print "a"'),
    ("print p ? 1 : 2", "?", "`if c then a else b`", "print if p then 1 else 2"),
    ("\\* later\n  skip", "\\*", "`//`", "// later\n  skip"),
    ("return 1\n  skip", "return", "`result := …`", "result := 1\n  skip"),
    ("let x = 1 in return", "return", "`halt`", "let x = 1 in halt"),
]
DOOR = "module Door with\n  entry ask{}\n  do\n    accept ask do\n      {}"
IN_A_FILE = [
    (
        DOOR.format("", "return true"),
        "return",
        "`answer := …`",
        DOOR.format(" into answer", "answer := true"),
    ),
    ("derived f(x) = return x", "return", "leave the word out", "derived f(x) = x"),
    ("def Main():\n  skip", "def", "`rule Name(x) = …`", "rule Main() =\n  skip"),
    ("function n = 0", "=", "`initially`", "function n initially 0"),
    ("n = 0", "n", "`function n initially 0`", "function n initially 0"),
    (
        "rule Main =\n  print n\nif n > 0 then\n  n := 0\nelse\n  skip",
        "if",
        "Indent it",
        "rule Main =\n  print n\n  if n > 0 then\n    n := 0\n  else\n    skip",
    ),
    ("rule Main =\n  print n\nn := 0", "n", "Indent it", "rule Main =\n  print n\n  n := 0"),
    ("const n = 0", "const", "`derived limit = 3`", "derived n = 0"),
]

IN_COREASM = [
    ("n += 1", "+=", "`n := n + 1`", "n := n + 1"),
    ("if n == 0 then skip", "==", "CoreASM has no `==`. Write `=`", "if n = 0 then skip"),
    ("if n <> 0 then skip", "<>", "Write `!=`.", "if n != 0 then skip"),
    ("if n in s then skip", "in", "`memberof`", "if n memberof s then skip"),
    ("if p then skip elif q then skip", "elif", "`else if`", "if p then skip else if q then skip"),
    ("for i in s do print i", "for", "`forall x in S do`", "forall i in s do print i"),
    ("for(;;) skip", "for(;;)", "`while`", "while (true) skip"),
    ("f[1] := 2", "[", "`f(1)`", "f(1) := 2"),
    ("if (p) { skip }", "{", "Write `then`", "if (p) then { skip }"),
    ("var x = 1", "var", "`let x = value in`", "let x = 1 in skip"),
    ("n = 1", "=", "`:=`", "n := 1"),
    ("if p then skip end if", "end if", "`endif`", "if p then skip endif"),
    ("halt", "halt", "`program(self) := undef`", "program(self) := undef"),
]


def in_main(body):
    return f"rule Main =\n  {body}"


@pytest.mark.parametrize(
    ("text", "marked", "words", "mended"),
    [(in_main(text), *told, in_main(mended)) for text, *told, mended in IN_A_RULE] + IN_A_FILE,
)
def test_a_slip_is_one_error_that_says_what_to_write(text, marked, words, mended):
    (problem,) = reading(f"{text}\nrule Other = skip").diagnostics
    assert text[problem.span.start : problem.span.end] == marked
    assert words in problem.message
    loaded(mended)


@pytest.mark.parametrize("block", ["{}", "par\n  skip\n  {}\nendpar"])
@pytest.mark.parametrize(("rule", "marked", "words", "mended"), IN_COREASM)
def test_coreasm_gets_advice_in_its_own_words(block, rule, marked, words, mended):
    text = HEADER + in_main(block.format(rule))
    (problem,) = reading(text, "main.casm").diagnostics
    assert text[problem.span.start : problem.span.end] == marked
    assert words in problem.message
    loaded(HEADER + in_main(block.format(mended)), "main.casm")


def test_the_words_of_other_languages_are_still_free_as_names():
    loaded("rule pass = skip\nrule for(x) = var := x\nrule Main =\n  pass\n  for(1 - -1)")
    loaded('rule for(x) = skip\nrule Main =\n  for("a;b;c")\n  for(1) // a; b; (c)')


def test_other_errors_keep_their_words():
    (problem,) = reading("rule Main = let x = 1\n  print x").diagnostics
    assert problem.message.startswith("Expected `in`")
    (problem,) = reading("CoreASM M init Main rule Main = print 1", "main.casm").diagnostics[-1:]
    assert "`use Standard`" in problem.message
