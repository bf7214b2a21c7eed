import { useStore } from "zustand";
import type { Run } from "../api/types";
import { useRunner, useSelection, useWorkbench } from "../workbench/context";
import type { Chart } from "./watches/Watches";

export const useDebugger = () => useWorkbench().debug;

/** Where terms are evaluated: after a step, or as one of its rules sees things. */
export interface Spot {
  run: Run;
  /** The selected step. */
  step: number;
  at: { step: number; event: number | null };
}

export function useSpot(): Spot | null {
  const run = useRunner((state) => state.run);
  const selected = useSelection(({ step }) => step);
  const inside = useSelection((selection) => selection.inside);
  if (!run) return null;
  const step = Math.min(selected, run.step);
  return { run, step, at: inside && inside.event !== null ? inside : { step, event: null } };
}

export function useCharted(chart: Chart) {
  const { all } = useStore(useDebugger().watches.store);
  return all.filter(({ charts }) => charts.includes(chart)).map(({ term }) => term);
}
