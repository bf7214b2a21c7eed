import { flushSync } from "react-dom";
import { create } from "zustand";
import { persist } from "zustand/middleware";

export type Pane = "sidebar" | "inspector" | "dock";

interface Layout {
  collapsed: Partial<Record<Pane, boolean>>;
  /** The panels by when each was last chosen, newest first. A set of tabs shows its newest. */
  chosen: string[];
}

export const useLayout = create(
  persist<Layout>(() => ({ collapsed: {}, chosen: [] }), { name: "lipari.layout" }),
);

export function setCollapsed(pane: Pane, isCollapsed: boolean) {
  useLayout.setState(({ collapsed }) => ({ collapsed: { ...collapsed, [pane]: isCollapsed } }));
}

export const togglePane = (pane: Pane) => setCollapsed(pane, !useLayout.getState().collapsed[pane]);

export function choosePanel(title: string) {
  useLayout.setState(({ chosen }) => ({ chosen: [title, ...chosen.filter((t) => t !== title)] }));
}

/** Where there is no room for its own pane, the panel is in the dock. */
export function showPanel(title: string, pane: Pane) {
  choosePanel(title);
  setCollapsed(document.getElementById(pane) ? pane : "dock", false);
}

/** Shows it, and puts the keyboard on its tab, from where Tab leads into it. */
export function goToPanel(title: string, pane: Pane) {
  flushSync(() => showPanel(title, pane));
  document.querySelector<HTMLElement>(`[data-panel="${title}"]`)?.focus();
}
