// Doors that stay open for a set time.
module doors

import StandardLibrary
import TimeLibrary
export *

signature:
  static dwell: Timer
  controlled isOpen: Boolean
  monitored blocked: Boolean

definitions:
  macro rule r_openDoors =
    par
      isOpen := true
      r_reset_timer[dwell]
    endpar

  macro rule r_tendDoors =
    if blocked then
      r_reset_timer[dwell]
    else
      if expired(dwell) then isOpen := false endif
    endif
