import { startCompletion } from "@codemirror/autocomplete";
import { indentLess, indentMore, toggleComment } from "@codemirror/commands";
import { foldAll, foldCode, unfoldAll, unfoldCode } from "@codemirror/language";
import { nextDiagnostic, previousDiagnostic } from "@codemirror/lint";
import { gotoLine, openSearchPanel } from "@codemirror/search";
import type { Command } from "@codemirror/view";
import { yUndoManagerKeymap } from "y-codemirror.next";
import { useCommands } from "../commands/registry";
import { useMayEdit } from "../sharing/controls";
import { useOpenFile, useWorkbench } from "../workbench/context";

const boundTo = (key: string) => yUndoManagerKeymap.find((binding) => binding.key === key)?.run;

const COMMANDS: {
  title: string;
  key?: string;
  anywhere?: boolean;
  edits?: boolean;
  run?: Command;
}[] = [
  { title: "Undo", edits: true, key: "Mod-z", run: boundTo("Mod-z") },
  { title: "Redo", edits: true, key: "Mod-Shift-z", run: boundTo("Mod-Shift-z") },
  { title: "Find and replace", key: "Mod-f", run: openSearchPanel },
  { title: "Go to a line", key: "Mod-Alt-g", run: gotoLine },
  { title: "Go to the next problem", key: "F8", anywhere: true, run: nextDiagnostic },
  { title: "Go to the previous problem", key: "Shift-F8", anywhere: true, run: previousDiagnostic },
  { title: "Comment or uncomment", edits: true, key: "Mod-/", run: toggleComment },
  { title: "Indent", edits: true, key: "Mod-]", run: indentMore },
  { title: "Outdent", edits: true, key: "Mod-[", run: indentLess },
  {
    title: "Complete the word, or insert a snippet",
    edits: true,
    key: "Ctrl-Space",
    run: startCompletion,
  },
  { title: "Fold this block", key: "Ctrl-Shift-[", run: foldCode },
  { title: "Unfold this block", key: "Ctrl-Shift-]", run: unfoldCode },
  { title: "Fold all", run: foldAll },
  { title: "Unfold all", run: unfoldAll },
];

export function useEditorCommands() {
  const { editors } = useWorkbench();
  const isOpen = useOpenFile() !== undefined;
  const mayEdit = useMayEdit();
  useCommands(
    COMMANDS.map(({ title, key, anywhere, edits, run }) => ({
      title,
      group: "Editor",
      key,
      keyIsEditors: !anywhere,
      disabled: !isOpen || (edits && !mayEdit),
      run() {
        if (!editors.view) return;
        editors.view.focus();
        run?.(editors.view);
      },
    })),
  );
}
