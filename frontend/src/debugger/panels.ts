import type { ComponentType } from "react";
import { useStore } from "zustand";
import { deferred } from "../workbench/deferred";
import type { PanelSpec } from "../workbench/panels";
import { useCharted, useDebugger } from "./hooks";
import { ConsolePanel } from "./watches/ConsolePanel";

const useHasAnswers = () => useStore(useDebugger().causes.store, ({ chain }) => chain.length > 0);
const useIsManual = () => useStore(useDebugger().steering.store, ({ isManual }) => isManual);
const useHasColumns = () => useCharted("Table").length > 0;
const useHasLines = () => useCharted("Plot").length > 0;
const useHasBaseline = () => useStore(useDebugger().comparer.store, ({ baseline }) => !!baseline);

const parts = <Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, ComponentType>>,
  content: Name,
  tools: Name,
) => ({ Content: deferred(load, content), Tools: deferred(load, tools) });

/** Most have a tab only while they have something to show. */
export const DEBUGGER_PANELS = [
  {
    title: "Inside",
    key: "Mod-Shift-d",
    ...parts(() => import("./tracing/InsidePanel"), "InsidePanel", "InsideTools"),
  },
  { title: "Console", Content: ConsolePanel },
  {
    title: "Why",
    ...parts(() => import("./tracing/WhyPanel"), "WhyPanel", "WhyTools"),
    useSuits: useHasAnswers,
  },
  {
    title: "Manual",
    ...parts(() => import("./steering/ManualPanel"), "ManualPanel", "ManualTools"),
    useSuits: useIsManual,
  },
  {
    title: "Table",
    ...parts(() => import("./watches/StepTable"), "StepTable", "TableTools"),
    useSuits: useHasColumns,
  },
  {
    title: "Plot",
    ...parts(() => import("./watches/PlotPanel"), "PlotPanel", "PlotTools"),
    useSuits: useHasLines,
  },
  {
    title: "Compare",
    ...parts(() => import("./comparing/ComparePanel"), "ComparePanel", "CompareTools"),
    useSuits: useHasBaseline,
  },
].map((panel): PanelSpec => ({ ...panel, area: "dock" }));
