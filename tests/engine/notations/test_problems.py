from tests.engine.notations.support import HEADER, assert_marked, reading


def test_each_broken_line_is_reported_once():
    assert_marked("""
        rule Main =
          a :=
            ^^ syntax: Expected a term, but found the end of the line.
          b = 1
            ^ syntax: `:=`
          c := f(1, 2
                    ^ unclosed-block: `)`
          if p
             ^ syntax: `then`
          forall x s do
                   ^ syntax: Expected `in`
            d := x
          e := 1;
                ^ unexpected-character: no separator
          print "open
                ^^^^^ unclosed-string
          print 1 2
                  ^ syntax: the end of the line
          Tik
          ^^^ unknown-rule: Did you mean `Tick`?
        rule Tick = skip
    """)


def test_a_broken_declaration_still_declares_its_name():
    assert_marked("""
        rule Step(n) = := 1
                       ^^ syntax: Expected a rule
        derived twice(n) = n *
                             ^ syntax
        rule Main = Step(twice(1))
    """)


def test_an_initializer_names_each_argument():
    assert_marked("""
        function f : NUMBER -> NUMBER initialized by sum(x, y)
                                                     ^^^^^^^^^ syntax: which has 1
        derived sum(x, y) = x + y
        rule Main = print f(1)
    """)


def test_layout():
    assert_marked("""
        rule A =
          a := 1
            b := 1
            ^ bad-indentation
        rule B =
          if p then
               ^^^^ syntax: indented
          a := 1
        rule C =
          if p then
              if q then
                  a := 1
            else skip
            ^^^^ unmatched-word: in its column
        rule D =
          do once
            a := 1
          endif
          ^^^^^ unmatched-word
        rule E =
          if p then a := 1  b := 1
                            ^ syntax: the end of the line
        rule F = do once forever skip
                         ^^^^^^^ repeated-clause
    """)


def test_tabs_against_spaces_are_named_as_the_cause():
    (problem,) = reading("rule Main =\n    if p then\n\ta := 1").diagnostics
    assert problem.code == "mixed-indentation"
    assert not reading("rule Main =\n\tif p and\n\t   q then\n\t\ta := 1").diagnostics


def test_names():
    assert_marked("""
        enum Colour = {red}
        derived d(x) = x
        monitored m : Color
                      ^^^^^ unknown-type: `Colour`
        function d initially 0
                 ^ duplicate-declaration: a derived function
        rule Two(a, a) = skip
                    ^ duplicate-declaration
        rule Main =
          Two(1)
          ^^^^^^ wrong-arity: takes 2 arguments, but is given 1
          a := head(1, 2)
               ^^^^^^^^^^ wrong-arity
          a := Tow(1, 2)
               ^^^ unknown-rule: `Two`
          red := 1
          ^^^ not-assignable: a constant
          m := 1
          ^ not-assignable: monitored
          let v = 1 in v := 2
                       ^ not-assignable: a variable
          extend Colour with c do skip
                 ^^^^^^ not-a-universe
          a := fetch from Nowhere
                          ^^^^^^^ not-a-module
    """)


def test_the_modular_language():
    assert_marked("""
        data Stack is Empty | Top of ELEMENT, Stack
        rule Main =
          if fixpoint then skip
             ^^^^^^^^ outside-block
          do one of
          ^^^^^^^^^ selection-never-reset: reset on true
            a := no updates
                 ^^^^^^^^^^ outside-block
          match s with
            | [Top, x] : skip
              ^^^^^^^^ pattern-never-fits: 2 fields
            | [Emty] : skip
              ^^^^^^ pattern-never-fits: `Empty`
            | Top : rest -> skip
            | "(a" : skip
              ^^^^ bad-regex
    """)


def test_coreasm_goes_on_at_the_next_declaration():
    assert_marked(
        """
        CoreASM Sample use Standard init Main
        rule Main = par Later Other
        rule Other = foreach x in s do skip
        ^^^^ unclosed-block: `endpar`
                     ^^^^^^^ unknown-rule: needs `use ForeachRule`
                             ^ syntax: needs `use ForeachRule`
        rule Later = Missing
                     ^^^^^^^ unknown-rule
        """,
        "main.casm",
    )


def test_errors_are_capped():
    problems = reading(HEADER + "rule = \n" * 500, "main.casm").diagnostics
    assert len(problems) == 101
    assert problems[-1].code == "too-many-errors"
