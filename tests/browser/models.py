"""Small models that several tests use."""

COUNTER = """\
function n initially 0
rule Main =
  n := n + 1
  print "n was " + n
"""

CLASH = """\
function level initially 1
rule Fill = level := 3
rule Drain = level := 0
rule Main =
  Fill
  Drain
"""

INPUTS = """\
monitored pressed : BOOLEAN
monitored amount
rule Main =
  if pressed = true then total := amount
"""

BOARD = """\
function turn initially 0
rule Main =
  turn := turn + 1
  forall x ∈ [1..3], y ∈ [1..3] do
    lit(x, y) := x + y = turn + 2
"""

SERVICE = """\
module Safe with
  entry unlock(code)
  do
    tries := 0
    accept unlock(code) with code = 42 do skip
agent Guard = await alarm = true do skip
rule Main =
  do stepwise
    ambient "hall" in
      heat := 20
    do in sequence
      safe := fetch from Safe
      request safe to unlock(7)
"""
