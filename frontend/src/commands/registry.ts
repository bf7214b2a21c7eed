import { useEffect, useRef } from "react";
import { create } from "zustand";
import { toastFailure } from "../ui/toast";
import { matchesKey } from "./keys";

export interface Command {
  title: string;
  group: string;
  key?: string;
  /** The editor's own keymap handles the key, so the palette only shows it. */
  keyIsEditors?: boolean;
  disabled?: boolean;
  run: () => unknown;
}

const sources = new Set<{ current: Command[] }>();

export const allCommands = () => [...sources].flatMap((source) => source.current);

/** Puts commands in the palette and binds their keys, while the calling component is mounted. */
export function useCommands(commands: Command[]) {
  const source = useRef(commands);
  useEffect(() => {
    source.current = commands;
  });
  useEffect(() => {
    sources.add(source);
    return () => void sources.delete(source);
  }, []);
}

export async function runCommand(command: Command) {
  if (command.disabled) return;
  try {
    await command.run();
  } catch (failure) {
    toastFailure(failure);
  }
}

export function runCommandForKey(event: KeyboardEvent) {
  const bound = allCommands().filter(
    ({ key, keyIsEditors }) => key && !keyIsEditors && matchesKey(key, event),
  );
  if (bound.length === 0) return;
  // Also for a disabled command: F5 must not reload the page only because a run has ended.
  event.preventDefault();
  event.stopPropagation();
  const command = bound.find(({ disabled }) => !disabled);
  if (command && !document.querySelector("[role=dialog]")) void runCommand(command);
}

export const usePalette = create(() => ({ open: false }));

export const openPalette = () => usePalette.setState({ open: true });
