import { words } from "./lexing";

/** Each is followed by the name that it declares. */
export const DECLARING = words(`
  rule function derived monitored invariant agent module entry enum universe product data CoreASM
  CoreModule
`);

export const KEYWORDS = words(`
  rule function derived monitored invariant agent module entry enum universe CoreASM CoreModule
  abstract accept add amb ambient and as assert asynch await call case catch choose completed
  controlled debuginfo dequeue diff div do doend else end endcase endchoose enddo endforall
  endforeach endif endlet endpar endseq endseqblock enqueue eval exists extend fetch for forall
  foreach from halt holds if ifnone implies import in include init initialized initially intersect
  into is iterate let local memberof mod not notmemberof of option or par perform pick print remove
  request return ruleelement seq seqblock shutdown skip static subset then to try union until use
  wait when while with xor stuttering
`);

/** Keywords only at the start of a line, and there only if not used as a location. */
export const LEADING_KEYWORDS = words(`
  answer data match next pop product push reset resume schedule shift step stepwise suspend terminate
  constraint deadlock fairness property
`);

/** Keywords only in the heading of the construct that one of `HEADING_STARTS` opens. */
export const HEADING_KEYWORDS = words(`
  all always any at atmost change fixed fixpoint forever global insert most no nochange nonempty
  noupdates on once one parallel push reset resetting rulebyrule selection sequence set single
  stepwise times updates variable done weak strong blocked stuck unchecked
`);

export const HEADING_STARTS = words(
  "do perform ambient schedule reset eval when fairness deadlock",
);

export const LITERALS = words("true false undef self result infinity");

export const CLOSING_WORDS =
  /^(doend|end(case|choose|do|forall|foreach|if|iterate|let|par|seq|seqblock|switch)?)\b/;
