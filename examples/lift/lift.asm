// A lift that serves the nearest floor from which it has been
// called.
asm lift

import StandardLibrary
import TimeLibrary
import doors

signature:
  domain Floor subsetof Integer
  enum domain Motion = {IDLE | MOVING | SERVING}
  monitored pressed: Floor
  controlled called: Floor -> Boolean
  controlled position: Floor
  controlled goal: Floor
  controlled motion: Motion
  derived isNearest: Floor -> Boolean

definitions:
  domain Floor = {0 : 4}

  function isNearest($f in Floor) =
    called($f) and (forall $g in Floor with
      called($g) implies abs($f - position) <= abs($g - position))

  macro rule r_listen =
    if isDef(pressed) and pressed != position then called(pressed) := true endif

  macro rule r_setOff =
    choose $f in Floor with isNearest($f) do
      par
        goal := $f
        motion := MOVING
      endpar

  macro rule r_travel =
    if position = goal then
      par
        called(position) := false
        r_openDoors[]
        motion := SERVING
      endpar
    else
      position := if goal > position then position + 1 else position - 1 endif
    endif

  invariant inv_shut over isOpen: isOpen implies motion = SERVING

  main rule r_Main =
    par
      r_listen[]
      switch motion
        case IDLE: r_setOff[]
        case MOVING: r_travel[]
        case SERVING: if isOpen then r_tendDoors[] else motion := IDLE endif
      endswitch
    endpar

default init s0:
  function called($f in Floor) = false
  function position = 2
  function motion = IDLE
  function isOpen = false
  function duration($t in Timer) = 2
  function timerUnit($t in Timer) = SEC
