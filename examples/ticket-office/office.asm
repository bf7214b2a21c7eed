// Customers draw tickets. Two clerks serve them in order, one
// after the other in each step.
asm office

import StandardLibrary

signature:
  dynamic abstract domain Ticket
  domain Clerk subsetof Agent
  domain Crowd subsetof Integer
  static ada: Clerk
  static ben: Clerk
  monitored arrivals: Crowd
  controlled queue: Seq(Ticket)
  controlled number: Ticket -> Integer
  controlled issued: Integer
  controlled serving: Clerk -> Ticket
  controlled served: Clerk -> Integer

definitions:
  domain Crowd = {0 : 3}

  turbo rule r_issue($count in Integer) =
    while $count > 0 do
      extend Ticket with $ticket do
        par
          number($ticket) := issued + 1
          issued := issued + 1
          queue := append(queue, $ticket)
          $count := $count - 1
        endpar

  macro rule r_work =
    if isDef(serving(self)) then
      par
        served(self) := served(self) + 1
        serving(self) := undef
      endpar
    else
      if not isEmpty(queue) then
        par
          serving(self) := first(queue)
          queue := tail(queue)
        endpar
      endif
    endif

  invariant inv_apart over serving: isUndef(serving(ada)) or serving(ada) != serving(ben)

  main rule r_Main =
    seq
      r_issue(arrivals)
      program(ada)
      program(ben)
    endseq

default init s0:
  function queue = []
  function issued = 0
  function served($clerk in Clerk) = 0
  agent Clerk: r_work[]
