import { create } from "zustand";
import type { components } from "../api/schema";

export type Draw = components["schemas"]["TimelineHeading"]["durations"];

/** How the next run of a timed model takes values from its intervals. */
export const useDraws = create<{ durations: Draw; amounts: Draw }>(() => ({
  durations: "random",
  amounts: "random",
}));
