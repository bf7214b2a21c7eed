"""Hypothesis strategies for small models, as lists of lines."""

from hypothesis import settings
from hypothesis import strategies as st

QUICK = settings(max_examples=40)

DECLARATIONS = """\
function a initially 0
function b initially 1
function c initially 2
function s initially {}
"""
SERVICE = """\
module Store with
  entry put(n) into old
  do
    do stepwise
      accept put(n) do
        old := if held = undef then 0 else held
        held := n
      skip
function store initially fetch from Store
"""

names = st.sampled_from("abc")
terms = st.one_of(
    names,
    st.integers(0, 3).map(str),
    st.builds("({} + {}) mod 4".format, names, names),
    st.just("|s|"),
)
guards = st.builds("{} {} {}".format, names, st.sampled_from(["=", "!=", "<"]), terms)
plain_leaves = st.one_of(
    st.builds("{} := {}".format, names, terms),
    st.builds("add {} to s".format, terms),
    st.builds("remove {} from s".format, terms),
    st.builds("print {}".format, terms),
    st.just("skip"),
)
lively_leaves = st.one_of(
    plain_leaves,
    st.builds("{} := pick v in [0..3]".format, names),
    st.builds("await {}".format, guards),
    st.builds("request store to put({}) into {}".format, terms, names),
    st.builds("asynch request store to put({}) into got when done print got".format, terms),
    st.just("import e do last(self) := e"),
)
plain_heads = st.one_of(st.sampled_from(["par", "seq"]), st.builds("if {} then".format, guards))
lively_heads = st.one_of(
    plain_heads,
    st.sampled_from(
        [
            "do stepwise",
            "do once",
            "do one of",
            "do any of",
            "do 2 times in sequence",
            "do forever",
            "do until c = 3 stepwise",
            "perform rulebyrule",
            "perform at most 2 times stepwise",
            "perform single fixed selection",
            "forall i in {1, 2} do",
            "choose j in {1, 2} do",
            "ambient push 1 for last in",
        ]
    ),
)


def nested(head, members):
    return [head, *(f"  {line}" for member in members for line in member)]


def rules_of(leaves, heads):
    return st.recursive(
        leaves.map(lambda line: [line]),
        lambda inner: st.builds(nested, heads, st.lists(inner, min_size=1, max_size=3)),
        max_leaves=6,
    )


plain_rules = rules_of(plain_leaves, plain_heads)
"""Rules that neither choose, wait nor remember."""
lively_rules = rules_of(lively_leaves, lively_heads)


def model_of(*rules, declarations=DECLARATIONS):
    return declarations + "\n".join(nested("rule Main =", rules)) + "\n"


@st.composite
def lively_models(draw):
    """Two agents and a module, with every kind of memory. Each moves in sequence, so few clash."""
    schedule = draw(st.sampled_from(["subset", "one", "all"]))
    bodies = [draw(st.lists(lively_rules, min_size=1, max_size=3)) for _ in "AB"]
    agents = [nested(f"agent {n} =", [nested("seq", b)]) for n, b in zip("AB", bodies, strict=True)]
    lines = [line for agent in agents for line in agent]
    return f"schedule {schedule}\n{DECLARATIONS}{SERVICE}" + "\n".join(lines) + "\n"
