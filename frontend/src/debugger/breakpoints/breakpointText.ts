import { baseName } from "../../files/download";
import type { Breakpoint, BreakpointKind } from "./Breakpoints";

interface KindText {
  label: string;
  /** What the target is called. */
  field: string;
  example: string;
}

const LOCATION = { field: "Location", example: "seat(2), or seat for all of them" };
const ENTRY = { field: "Entry", example: "Any entry" };

export const KINDS: Record<BreakpointKind, KindText> = {
  line: { label: "A line is reached", field: "File", example: "main.lip" },
  rule: { label: "A rule is called", field: "Rule", example: "Fill" },
  read: { label: "A location is read", ...LOCATION },
  change: { label: "A location changes", ...LOCATION },
  condition: { label: "A term becomes true", field: "Term", example: "level > 3" },
  request: { label: "A request is sent", ...ENTRY },
  accept: { label: "A request is accepted", ...ENTRY },
};

export function nameOf({ kind, target, line }: Breakpoint) {
  return {
    line: `${baseName(target)}, line ${line}`,
    rule: `Rule ${target}`,
    read: `${target} is read`,
    change: `${target} changes`,
    condition: target,
    request: target ? `Request ${target}` : "Any request",
    accept: target ? `Accept ${target}` : "Any accept",
  }[kind];
}

export function provisos({ condition, hit_count }: Breakpoint) {
  const parts = [condition && `if ${condition}`, hit_count > 1 && `at hit ${hit_count}`];
  return parts.filter(Boolean).join(", ");
}

export function markClass(breakpoint: Breakpoint) {
  const classes = [provisos(breakpoint) && "is-conditional", !breakpoint.isEnabled && "is-off"];
  return ["breakpoint-mark", ...classes.filter(Boolean)].join(" ");
}
