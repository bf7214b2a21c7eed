import type { components } from "../api/schema";

export type Round = components["schemas"]["Round"];
export type Cause = components["schemas"]["FailureGroup"];
type FailedSeed = Cause["runs"][number];

export const MOST_SEEDS_KEPT = 200;

export interface Tally {
  runs: number;
  ends: Record<string, number>;
  /** Each keeps its shortest runs, and the `count` of them all. */
  causes: (Cause & { count: number })[];
  cutShort: number;
}

export const NOTHING_YET: Tally = { runs: 0, ends: {}, causes: [], cutShort: 0 };

const byLength = (one?: FailedSeed, other?: FailedSeed) =>
  one && other ? one.steps - other.steps || one.seed - other.seed : 0;

export function withRound(
  tally: Tally,
  round: Pick<Round, "ends" | "causes" | "cut_short">,
): Tally {
  const ends = { ...tally.ends };
  for (const [end, count] of Object.entries(round.ends)) ends[end] = (ends[end] ?? 0) + count;
  const causes = new Map(tally.causes.map((cause) => [cause.key, cause]));
  for (const cause of round.causes) {
    const known = causes.get(cause.key);
    causes.set(cause.key, {
      ...(known && byLength(known.runs[0], cause.runs[0]) < 0 ? known : cause),
      runs: [...(known?.runs ?? []), ...cause.runs].sort(byLength).slice(0, MOST_SEEDS_KEPT),
      count: (known?.count ?? 0) + cause.runs.length,
    });
  }
  return {
    runs: Object.values(ends).reduce((sum, count) => sum + count, 0),
    ends,
    causes: [...causes.values()].sort((one, other) => byLength(one.runs[0], other.runs[0])),
    cutShort: tally.cutShort + round.cut_short,
  };
}
