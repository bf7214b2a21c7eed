"""Plays scenarios in this process."""

from lipari.scenarios.playing import Player, load_scenario, refusal
from tests.support.models import DEFAULT_LIMITS, TextLoader

TANK = """
asm tank
signature:
  domain Level subsetof Integer
  monitored inflow: Integer
  monitored open: Integer -> Boolean
  controlled level: Level
  controlled twice: Integer
  controlled lucky: Integer
definitions:
  domain Level = {0 : 50}
  rule r_draw = choose $n in {1 : 99}, $m in {0, 100} with $n != 13 do lucky := $n + $m
  rule r_never = choose $k in {1, 2} do skip
  invariant inv_sane over inflow: inflow != -1
  invariant inv_low over level: level != 40
  main rule r_Main =
    if open(1) = true then level := 0 else par level := level + inflow r_draw[] endpar endif
default init s0:
  function level = 0
  function twice = level * 2
"""


def player_of(text, texts, seed=0):
    """A player, or else the result of a scenario that does not load."""
    loader = TextLoader({**texts, "test.avalla": text})
    scenario = load_scenario("test.avalla", loader, DEFAULT_LIMITS)
    return refusal(scenario) or Player(scenario, loader, DEFAULT_LIMITS, seed)


def play(commands, model=TANK, file="tank.asm", others=None):
    player = player_of(f"scenario test load {file}\n{commands}", {file: model, **(others or {})})
    return player.play() if isinstance(player, Player) else player
