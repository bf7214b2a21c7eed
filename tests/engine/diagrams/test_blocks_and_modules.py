from tests.engine.diagrams.support import catalogue_of, drawn, edges, lines, shape


def tree(diagram):
    depth = {None: -1}
    for node in diagram.nodes:
        depth[node.id] = depth[node.parent] + 1
    return ["  " * depth[n.id] + " · ".join((shape(n), *n.notes)) for n in diagram.nodes]


def test_blocks_show_their_clauses_and_their_strategy():
    diagram = drawn("""
        rule Tidy =
          perform at most 2 times in sequence
            a := 1
            b := 2
        rule Main =
          do until done stepwise
            do one of
              x := 1 // not part of the label
              x := 2
            reset on true
            do 3 times
              y := 1
              z := 1
            if ready then
              Tidy
    """)
    assert tree(diagram) == [
        "do until done · stepwise",
        "  do · in parallel · one of · reset on true",
        "    [x := 1]",
        "    [x := 2]",
        "    choice",
        "    choice",
        "  do 3 times · in parallel",
        "    [y := 1]",
        "    [z := 1]",
        "    fork",
        "    fork",
        "  if ready",
        "    Tidy",
        "      perform at most 2 times · in sequence",
        "        [a := 1]",
        "        [b := 2]",
    ]
    assert edges(diagram) == lines("""
        do -> do 3 times
        do 3 times -> if ready
        if ready -> do
        choice -> [x := 1]
        choice -> [x := 2]
        [x := 1] -> choice
        [x := 2] -> choice
        fork -> [y := 1]
        fork -> [z := 1]
        [y := 1] -> fork
        [z := 1] -> fork
        [a := 1] -> [b := 2]
    """)


def test_a_called_rule_unfolds_but_not_into_itself():
    text = "rule Again =\n  n := 1\n  Again\nrule Main =\n  do stepwise\n    Again\n    halt"
    assert tree(drawn(text)) == ["do · stepwise", "  [Again]", "  [halt]"]
    assert tree(drawn(text, folded={"Again": False}))[1:4] == [
        "  Again",
        "    [n := 1]",
        "    [Again]",
    ]


def test_a_rule_that_is_lowered_to_several_is_one_member():
    text = "rule Main =\n  do stepwise\n    pop top from stack\n    halt"
    assert tree(drawn(text)) == ["do · stepwise", "  [pop top from stack]", "  [halt]"]


STORE = """
    module Store with
      entry put(item)
      entry get into item
      do in sequence
        do once
          log := fetch from "log.lip"
        accept put(item) do request log to note(item)
"""
LOG = "module Log with\n  entry note(text)\n  do\n    accept note(text) do print text"


def test_modules_show_who_fetches_and_who_requests():
    text = """
        rule Use(store) = request store to put(1)
        agent Owner =
          do once
            first := fetch from "store.lip"
            second := fetch from "store.lip"
            far := fetch from address
        agent User =
          Use(first)
          request first to get into x
          request far to ping
        agent Bystander = skip
    """
    others = {"store.lip": STORE, "log.lip": LOG}
    diagram = drawn(text, "modules", others=others)
    assert tree(diagram) == [
        "Owner",
        "User",
        "first : Store · put(item) · get into item",
        "second : Store · put(item) · get into item",
        "far : address",
        "log : Log · note(text)",
    ]
    assert edges(diagram) == lines("""
        Owner -fetch-> first : Store
        Owner -fetch-> second : Store
        Owner -fetch-> far : address
        User -get; put-> first : Store
        User -ping-> far : address
        first : Store -fetch-> log : Log
        second : Store -fetch-> log : Log
        first : Store -note-> log : Log
        second : Store -note-> log : Log
    """)
    suggested = [choice.id for choice in catalogue_of(text, others=others).suggested]
    assert suggested == ["modules", "blocks:Owner", "blocks:Store"]


def test_a_module_file_is_drawn_by_itself():
    diagram = drawn(STORE, others={"log.lip": LOG})
    assert edges(diagram) == ["Store -fetch-> log : Log", "Store -note-> log : Log"]
