"""What the signs of each notation do, apart from those of school arithmetic."""

from typing import Final

from lipari.language.vocabularies.vocabulary import explained
from lipari.notations.pluscal.operators import SYNONYMS

NATIVE: Final = explained(r"""
:= ≔: Gives a location a new value, which is seen after the step.
<- ← ⟵: Calls a rule, and puts its `result` into the location on the left.
-> → ⟶ ↦: Leads from a key to its value, from a function's arguments to its range, or from a
  pattern to its rule.
≡: Leads to the body of a rule.
!= ≠: Whether two values differ.
.. …: The numbers from the left one to the right one.
∈: Whether a value is in a collection. After a variable: its range.
∉: Whether a value is not in a collection.
⊆: Whether all members of the left set are in the right one. After a variable: all subsets.
∪: The members of either set.
∩: The members of both sets.
\: The members of the left set that are not in the right one.
∅: The empty set.
∧: True if both are.
∨: True if at least one is.
¬: The opposite truth value.
⇒ ⟹: False only if the left side is true and the right side false.
∀: For all members.
∃: Whether a condition holds for some member.
@: The rule or function of this name, as a value.
""")
ASMETAL: Final = explained("""
:=: Gives a location a new value, which is seen after the step.
<-: Calls a turbo rule, and puts its `result` into the location on the left.
->: Leads from a function's domain to its codomain, or from a key to its value.
!=: Whether two values differ.
<< >>: Between these, a rule is a value.
""")
TIMED: Final = explained("""
:=: Gives a variable a new value when the rule's time has passed. For `t` or a resource: how long
  the rule takes, or how much it uses.
!=: Whether two values differ.
""")
_TLA: Final = explained(r"""
:=: Assigns a variable. The rest of the step sees the new value.
||: Joins assignments, whose right sides are all evaluated first.
==: Defines a name.
<-: Puts the right side in the place of a constant or variable.
#: Whether two values differ.
/\: True if both are. Items that start with it in one column form a list.
\/: True if at least one is. Items that start with it in one column form a list.
~: The opposite truth value.
=>: False only if the left side is true and the right side false.
<=>: Whether both sides have the same truth value.
\A: Whether a condition holds for all members.
\E: Whether a condition holds for some member.
\in: Whether a value is in a set. After a new variable: its range.
\notin: Whether a value is not in a set.
\subseteq: Whether all members of the left set are in the right one.
\cup: The members of either set.
\cap: The members of both sets.
\: The members of the left set that are not in the right one.
\X: The set of all tuples with a member of each set.
..: The set of the whole numbers from the left one to the right one.
\div: Division that rounds down.
%: The remainder of a division, which is never negative.
\o: One sequence after the other.
<< >>: A tuple, which is also a sequence.
|->: Leads from a function's argument, or a record's field, to its value.
->: `[S -> T]` is the set of all functions from `S` to `T`. In a `CASE` it leads to a value.
:>: The function that has one argument, on the left, with the value on the right.
@@: Both functions in one. Where they share an argument, the left one counts.
@: In an `EXCEPT`, the old value.
': The value after the step.
[]: Always: in every state from now on. In a `CASE` it parts the arms.
<>: Eventually: now or in some later state.
~>: Leads to: whenever the left side holds, the right side holds then or later.
WF_: Weak fairness: an action that stays enabled is taken.
SF_: Strong fairness: an action that is enabled again and again is taken.
""")
TLA: Final = _TLA | {other: _TLA[sign] for other, sign in SYNONYMS.items() if sign in _TLA}
