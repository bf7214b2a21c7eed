import { createContext, use } from "react";
import { type ExtractState, useStore } from "zustand";
import type { Project } from "../api/types";
import type { Workbench } from "./Workbench";

export const WorkbenchContext = createContext<Workbench | null>(null);

export const useWorkbench = () => use(WorkbenchContext) as Workbench;

type Selector<Name extends keyof Workbench, Part> = (
  state: ExtractState<Workbench[Name] extends { store: infer Store } ? Store : never>,
) => Part;

export const useSelection = <Part>(select: Selector<"selection", Part>) =>
  useStore(useWorkbench().selection.store, select);

export const useConnection = <Part>(select: Selector<"connection", Part>) =>
  useStore(useWorkbench().connection.store, select);

export const useEditors = <Part>(select: Selector<"editors", Part>) =>
  useStore(useWorkbench().editors.store, select);

export const useAnalyses = <Part>(select: Selector<"analyser", Part>) =>
  useStore(useWorkbench().analyser.store, select);

export const useRunner = <Part>(select: Selector<"runner", Part>) =>
  useStore(useWorkbench().runner.store, select);

/** The workbench is shown only once the project has arrived. */
export const useProject = () => useConnection(({ project }) => project as Project);

export function useOpenFile() {
  const id = useSelection(({ file }) => file);
  return useProject().files.find((file) => file.id === id);
}

/** The selected step, once it has loaded. While the next one loads, this is still the last. */
export function useStep() {
  const { view } = useWorkbench().steps;
  const { loaded, error } = useStore(view.store);
  return { view: loaded?.result, query: loaded?.wish.query, error, refetch: view.refetch };
}
