// Two gates look for room before they open, and both can see the last place.
asm main

import StandardLibrary

signature:
  domain Gate subsetof Agent
  enum domain Mode = {SHUT | OPEN | CLOSING}
  monitored waiting: Gate -> Boolean
  // How many cars are inside.
  controlled cars: Integer
  controlled gate: Gate -> Mode
  static capacity: Integer
  static north: Gate
  static south: Gate

definitions:
  function capacity = 2

  macro rule r_admit($count in Integer) =
    cars := cars + $count

  macro rule r_serve =
    switch gate(self)
      case SHUT: if waiting(self) and cars < capacity then gate(self) := OPEN endif
      case OPEN:
        par
          r_admit[1]
          gate(self) := CLOSING
        endpar
      case CLOSING: gate(self) := SHUT
    endswitch

  invariant inv_fits over cars: cars <= capacity

  main rule r_Main =
    choose $leaving in {0 : 2} with $leaving <= cars do
      if $leaving = 1 then
        cars := cars - 1
      else
        choose $g in Gate with true do program($g)
      endif

default init s0:
  function cars = 0
  function gate($g in Gate) = SHUT
  agent Gate: r_serve[]
