"""What the keywords of Lipari and CoreASM do."""

from typing import Final

from lipari.language.vocabularies.vocabulary import explained

KEYWORDS: Final = explained("""
CoreASM: Starts a CoreASM specification, and names it.
CoreModule: Starts a file that is meant to be included.
use: Loads a plug-in, with its keywords and functions.
init: Names the rule that the first agent runs.
option: Sets an option of a plug-in.
include: Reads the declarations of another file as if they stood here.
rule: Declares a rule. Its arguments pass by name.
abstract: `abstract rule R` declares a rule that does nothing yet, and shows in the trace.
agent: Declares an agent, which runs this program in every step in which it is scheduled.
schedule: Says which agents move in a step: `all`, `one`, or any `subset`.
function: Declares a function of the state. Each choice of arguments is a location.
controlled: A function that only the model updates. This is the default.
static: A function that never changes.
monitored: An input: the environment gives its value in each step.
derived: A function that is computed from the state each time it is read.
initially: Gives a function its first value.
initialized by: `initialized by g(x)` gives each location its first value.
enum: Declares a fixed set of constants.
universe: Declares a set that can grow, by `extend`.
data: Declares a type whose values are lists that start with one of its tags.
product: Declares a type whose values are lists with these fields.
invariant: A condition that is checked in every state.
property: A temporal claim about all runs, which the explorer checks.
check: In CoreASM, marks a property to be checked. It has no effect on a run.
constraint: Bounds what the explorer visits. A simulation ignores it.
fairness: Says which agents may not be passed over for ever, when a property is checked.
weak: Under weak fairness, an agent that can move from some point on does so.
strong: Under strong fairness, an agent that can move again and again does so.
deadlock: Says which states the explorer reports: `blocked`, `stuck` or `unchecked`.
blocked: It is a deadlock when some agent is blocked, and no step changes anything.
stuck: It is a deadlock only when every agent is blocked.
unchecked: The explorer does not look for deadlocks.
stuttering: A behaviour may stay in any state for ever, unless fairness forbids it.
skip: Does nothing.
halt shutdown: Ends the run after this step.
print: Writes a line of output when the move's updates apply.
debuginfo: Prints a value, if the option `DebugInfo.activeChannels` names its channel.
assert: Stops the run with an error unless the condition is true.
if then else: `if c then P else Q` runs `P` when `c` is true, and `Q` otherwise.
case: Runs every arm whose value equals the subject.
otherwise: The arm of a `case` that runs if no other does.
let: Names a value. With `←` it names the result of a rule.
forall: Runs a rule for all members at once. In a term: whether a condition holds for all.
foreach: Runs a rule for each member in turn, each in the state that the one before left.
exists: Whether a condition holds for some member.
holds: Leads to the condition of a `forall` term.
choose: Runs a rule for any one member that meets the condition.
pick: Any one member that meets the condition, or `undef`.
ifnone: Runs if no member meets the condition.
with: Leads to a condition, to a module's entries, or to the arms of a `match`.
in: Leads to a collection or a body. Between two terms it tests membership.
par: Runs rules in parallel: all read the same state, and their updates are united.
seq seqblock next: Runs rules in sequence inside one step: each sees the updates of those before.
iterate: Repeats a rule inside one step, until it makes no update.
while: Repeats while the condition is true.
local: Declares functions whose updates are dropped when the body is done.
return: `return t in R` is the value of `t` after `R`, whose updates are dropped.
result: The location in which a rule leaves its value for `x ← R`.
try catch: `try P catch l Q` runs `Q` in place of `P` if `P` clashes on `l`.
import: Names a fresh element.
extend: Adds a fresh element to a universe, and names it.
call: Calls the rule that a term gives.
ruleelement: A rule as a value.
add: `add x to s` puts a member into a collection. Parallel ones merge.
remove: `remove x from s` takes a member out of a collection. Parallel ones merge.
enqueue: `enqueue x into q` appends to a list.
dequeue: `dequeue x from q` moves the first item of a list into a location.
push: `push x into s` puts an item on a stack. `ambient push` appends to the ambient.
pop: `pop x from s` moves the top of a stack into a location.
shift: Moves the item at one end of a list into a location.
suspend: Takes an agent off the schedule, until it is resumed.
resume: Puts a suspended agent back on the schedule.
terminate: Takes an agent off the schedule for good.
step: `step P then Q` runs `P` in one step, and `Q` in the next.
do: Leads to a body, or starts a block: `do [condition] [strategy] [selection] rules`.
perform: A block whose heading says how often, in which order, and which of its rules run.
once: The block runs the first time it is reached, and never again.
always: The block runs each time it is reached.
forever: The block repeats without end, one iteration in each move.
until: The block repeats until the condition is true.
times: `n times` makes exactly `n` iterations.
parallel: `in parallel`: the members read the same state. This is the default.
sequence: `in sequence`: each member sees the updates of those before it.
stepwise: One member runs in each iteration, and after the last comes the first again.
rulebyrule: One member runs at each evaluation, also under `forall` and in loops.
all: `all of` selects every member. `schedule all` moves every agent that can move.
one: `one of` selects one member, and keeps it until `reset on`. `schedule one` interleaves.
any: `any of` selects some members, possibly none, anew each time.
reset: `reset on t` renews the block's selection when `t` is true after an iteration.
resetting: `resetting on t` lets a `perform` block that has met its limit run again.
fixpoint: Whether the block's last iteration changed no value.
noupdates: Whether the block's last iteration made no update.
await: If the condition is false, the agent's whole move has no effect and is tried again later.
module: An agent with a state of its own, which serves requests to its entries.
entry: A service of a module, with its parameters and, after `into`, its results.
fetch: `fetch from t` makes a new instance of a module: by name, from a file, or from a registry.
request: Sends a request to a module's entry, and suspends the move until it is answered.
asynch: `asynch request` sends a request without waiting for its answer.
accept: Serves one pending request to this entry, if there is one. It never blocks.
answer: `answer r into x` stores the results of a request, once it is complete.
completed: Whether a request has been answered.
wait: `wait r` is `await completed r`.
into: Leads to the locations that take the results.
when done: `when done R` runs `R` once the answer is there. In `match`, `when` adds a guard.
ambient amb: Inside, each dynamic function has separate locations for this ambient.
eval: Reads or writes a location past the ambient: `in global`, or in a given list.
global: The state of the main specification, outside every ambient and instance.
match: Runs every arm whose pattern fits the value. `_` runs only if no other arm did.
as: `t as D` is `t` if it fits the data type, and an error otherwise.
is: Leads to the definition of a type or a module.
of: Leads to the arms of a `case`, the fields of a tag, or the members of a block.
to: Leads to the entry of a request, or to the collection of an `add`.
from: Leads to the source of a `fetch`, `remove`, `dequeue` or `pop`.
self: The agent that is moving.
true false: A truth value.
undef: The value of a location that has been given none.
and: True if both are.
or: True if at least one is.
xor: True if exactly one is.
not: The opposite truth value.
implies: False only if the left side is true and the right side false.
memberof notmemberof: Whether a value is, or is not, in a collection: `∈` and `∉`.
union: The members of either set: `∪`.
intersect: The members of both sets: `∩`.
diff: The members of the left set that are not in the right one.
subset: Whether all members of the left set are in the right one: `⊆`.
div: Division that rounds down.
mod: The remainder of a division, which is never negative.
end doend enddo endif endpar endseq endseqblock endcase endchoose endforall endforeach endlet
  endlocal endwhile enditerate endimport endextend endtry endperform endmatch endambient endawait
  endmodule endaccept: Closes a construct. In a `.lip` file indentation does that too.
""")

# Words of a heading that are too common to offer, and that a model may well use as names.
MINOR_WORDS: Final = frozenset(
    "at atmost change fixed for insert left most no nochange nonempty on right selection set "  # noqa: SIM905
    "single updates variable _".split()
)
