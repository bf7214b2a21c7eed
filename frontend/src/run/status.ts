import type { Ending, Run } from "../api/types";
import type { Tone } from "../ui/Notice";

export const ENDINGS: Record<Ending["end"], string> = {
  limit: "Step limit",
  halted: "Halted",
  fixpoint: "Fixpoint",
  deadlock: "Deadlock",
  clash: "Clash",
  invariant: "Broken invariant",
  exhausted: "Resource exhausted",
  error: "Error",
};

export const STATUSES: Record<Run["status"], string> = {
  paused: "Paused",
  queued: "Waiting for a worker",
  running: "Running",
  asking: "Waiting for input",
  ended: "Ended",
};

export const runName = (run: Run) => run.name ?? `Run ${run.number}`;

export function statusOf({ ending, status, delay }: Run): { text: string; tone: Tone } {
  if (ending) return { text: ENDINGS[ending.end], tone: ending.failed ? "danger" : "accent" };
  if (delay) return { text: "Held up", tone: "warning" };
  return { text: STATUSES[status], tone: status === "asking" ? "warning" : "neutral" };
}
