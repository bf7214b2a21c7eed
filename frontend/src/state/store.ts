import { create } from "zustand";
import type { FunctionId } from "./functions";

interface StateView {
  /** The function shown in place of the list of locations. */
  shown: { project: string; id: FunctionId } | null;
  isGrid: boolean;
  showsAgents: boolean;
}

export const useStateView = create<StateView>(() => ({
  shown: null,
  isGrid: false,
  showsAgents: true,
}));
