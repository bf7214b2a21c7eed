---- MODULE Park ----
\* Two gates look for room before they open, and both can see the last place.
EXTENDS Naturals
CONSTANTS Gates, capacity

(* --algorithm Park {
  variables
    \* How many cars are inside.
    cars = 0;

  define { Fits == cars <= capacity }

  procedure Admit(count) {
    Count: cars := cars + count;
           return
  }

  process (Gate \in Gates) {
    Shut: while (TRUE) {
      await cars < capacity;
      Open: call Admit(1);
      Closing: skip
    }
  }

  process (Exit = "exit") {
    Leave: while (TRUE) {
      with (leaving \in 0..1) {
        if (leaving <= cars) {
          cars := cars - leaving
        }
      }
    }
  }
} *)
====
