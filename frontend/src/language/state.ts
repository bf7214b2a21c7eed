import type { LucideIcon } from "lucide-react";
import { createStore } from "zustand";
import type { Place } from "../api/types";
import type { Step } from "../documents/replacing";
import type { Uses } from "./consult";

interface MenuEntry {
  title: string;
  key?: string;
  icon?: LucideIcon;
  run: () => unknown;
}

export interface LanguageState {
  menu: { label: string; x: number; y: number; entries: MenuEntry[] } | null;
  /** A file that is not the project's, such as a fetched one, shown at a place. */
  peek: { place: Place; text: string } | null;
  /** `originals` are the open texts that its places refer to. */
  references: { uses: Uses; originals: Record<string, string> } | null;
  role: "all" | "write" | "read";
  /** `opened` grows each time that the field is to take the focus. */
  search: { query: string; opened: number } | null;
  lastRename: Step | null;
}

/** What the language service has been asked to show. */
export const createLanguageStore = () =>
  createStore<LanguageState>(() => ({
    menu: null,
    peek: null,
    references: null,
    role: "all",
    search: null,
    lastRename: null,
  }));
