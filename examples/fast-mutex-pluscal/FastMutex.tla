---------------------------- MODULE FastMutex ----------------------------
(* Leslie Lamport's fast mutual exclusion algorithm. Its
   diagram is figure 6 of Altenhofen and Börger, Concurrent
   Abstract State Machines and +CAL Programs. *)
EXTENDS Naturals, FiniteSets
CONSTANT N

Rivals == 1 .. N
Nobody == 0

(*--algorithm FastMutex
variables
  latest = Nobody,  \* the last process to arrive
  holder = Nobody,  \* the last process to claim the lock
  wants = [r \in Rivals |-> FALSE];

fair process Rival \in Rivals
variable other = 1;
begin
  Idle:-
    while TRUE do
      skip;
  Want:
      wants[self] := TRUE;
  Announce:
      latest := self;
  Look:
      if holder # Nobody then
  BackOff:
        wants[self] := FALSE;
  Wait:
        await holder = Nobody;
        goto Want;
      end if;
  Claim:
      holder := self;
  Confirm:
      \* If nobody has arrived since, this is the fast path.
      if latest # self then
  Yield:
        wants[self] := FALSE || other := 1;
  Settle:
        while other <= N do
          await ~wants[other];
          other := other + 1;
        end while;
  Recheck:
        if holder # self then
  Lose:
          await holder = Nobody;
          goto Want;
        end if;
      end if;
  Critical:
      skip;
  Release:
      holder := Nobody;
  Leave:
      wants[self] := FALSE;
    end while;
end process;
end algorithm; *)

Inside == {r \in Rivals : pc[r] = "Critical"}

MutualExclusion == Cardinality(Inside) <= 1

\* Some process gets in, though not always the one that asked.
Progress == (\E r \in Rivals : pc[r] = "Want") ~> Inside # {}
==========================================================================
