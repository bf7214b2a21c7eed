import { useStore } from "zustand";
import type { PanelSpec } from "../workbench/panels";
import { ComparePanel, CompareTools } from "./ComparePanel";
import { ConsolePanel } from "./ConsolePanel";
import { useCharted, useDebugger } from "./hooks";
import { InsidePanel, InsideTools } from "./InsidePanel";
import { ManualPanel, ManualTools } from "./ManualPanel";
import { PlotPanel, PlotTools } from "./PlotPanel";
import { StepTable, TableTools } from "./StepTable";
import { WhyPanel, WhyTools } from "./WhyPanel";

const useHasAnswers = () => useStore(useDebugger().causes.store, ({ chain }) => chain.length > 0);
const useIsManual = () => useStore(useDebugger().steering.store, ({ isManual }) => isManual);
const useHasColumns = () => useCharted("Table").length > 0;
const useHasLines = () => useCharted("Plot").length > 0;
const useHasBaseline = () => useStore(useDebugger().comparer.store, ({ baseline }) => !!baseline);

/** Most have a tab only while they have something to show. */
export const DEBUGGER_PANELS = [
  { title: "Inside", key: "Mod-Shift-d", Content: InsidePanel, Tools: InsideTools },
  { title: "Console", Content: ConsolePanel },
  { title: "Why", Content: WhyPanel, Tools: WhyTools, useSuits: useHasAnswers },
  { title: "Manual", Content: ManualPanel, Tools: ManualTools, useSuits: useIsManual },
  { title: "Table", Content: StepTable, Tools: TableTools, useSuits: useHasColumns },
  { title: "Plot", Content: PlotPanel, Tools: PlotTools, useSuits: useHasLines },
  { title: "Compare", Content: ComparePanel, Tools: CompareTools, useSuits: useHasBaseline },
].map((panel): PanelSpec => ({ ...panel, area: "dock" }));
