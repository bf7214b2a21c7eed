import { expect, test } from "vitest";
import { type Cause, MOST_SEEDS_KEPT, NOTHING_YET, withRound } from "./tally";

const cause = (key: string, steps: number, seeds: number[]): Cause => ({
  key,
  end: "invariant",
  finding: { message: `after ${steps}`, remarks: [] },
  runs: seeds.map((seed) => ({ seed, steps })),
});

test("rounds add up, and each cause tells of its shortest run", () => {
  const many = Array.from({ length: MOST_SEEDS_KEPT }, (_, index) => 100 + index);
  const rounds: Parameters<typeof withRound>[1][] = [
    {
      ends: { limit: 5, invariant: 201 },
      causes: [cause("a", 4, [7]), cause("b", 9, many)],
      cut_short: 1,
    },
    { ends: { invariant: 2 }, causes: [cause("b", 2, [50]), cause("a", 6, [1])], cut_short: 1 },
  ];
  for (const order of [rounds, rounds.toReversed()]) {
    const { causes, ...sums } = order.reduce(withRound, NOTHING_YET);
    expect(sums).toEqual({ runs: 208, ends: { limit: 5, invariant: 203 }, cutShort: 2 });
    expect(
      causes.map(({ finding, count, runs }) => [
        finding.message,
        count,
        runs.length,
        runs[0]?.seed,
      ]),
    ).toEqual([
      ["after 2", 201, MOST_SEEDS_KEPT, 50],
      ["after 4", 2, 2, 7],
    ]);
  }
});
