// One person passes for each coin. Forcing it rings a bell.
asm turnstile

import StandardLibrary

signature:
  enum domain Gate = {LOCKED | OPEN | RINGING}
  enum domain Action = {COIN | PUSH | RESET}
  monitored action: Action
  controlled gate: Gate
  controlled coins: Integer
  controlled passed: Integer

definitions:
  macro rule r_locked =
    if action = COIN then
      par
        coins := coins + 1
        gate := OPEN
      endpar
    else
      if action = PUSH then gate := RINGING endif
    endif

  macro rule r_open =
    if action = PUSH then
      par
        passed := passed + 1
        gate := LOCKED
      endpar
    endif

  invariant inv_paid over passed, coins: passed <= coins

  main rule r_Main =
    switch gate
      case LOCKED: r_locked[]
      case OPEN: r_open[]
      case RINGING: if action = RESET then gate := LOCKED endif
    endswitch

default init s0:
  function gate = LOCKED
  function coins = 0
  function passed = 0
