import { isSource } from "../files/kinds";
import { mayEdit } from "../sharing/roles";
import { toastFailure } from "../ui/toast";
import type { Workbench } from "../workbench/Workbench";
import type * as Actions from "./actions";
import type { Cursor } from "./consult";

type ActionName = keyof typeof Actions.ON_CURSOR;

const COMMANDS: { title: string; key: string; action: ActionName; edits?: boolean }[] = [
  { title: "Go to the definition", key: "F12", action: "definition" },
  { title: "Find references", key: "Shift-F12", action: "references" },
  { title: "Who writes this?", key: "Alt-F12", action: "writers" },
  { title: "Who reads this?", key: "Shift-Alt-F12", action: "readers" },
  { title: "Explain this word", key: "Mod-i", action: "explain" },
  { title: "Show the parameters", key: "Shift-F1", action: "parameters" },
  { title: "Rename this name everywhere", key: "F2", action: "rename", edits: true },
  { title: "Quick fix", key: "Mod-.", action: "fix", edits: true },
  { title: "Format the file", key: "Shift-Alt-f", action: "format", edits: true },
];

export const loadActions = () => import("./actions");

/** Makes the quick fix of this title, of a problem at that place. */
export const applyFix = (workbench: Workbench, cursor: Cursor, title: string) =>
  loadActions()
    .then((actions) => actions.applyFix(workbench, cursor, title))
    .catch(toastFailure);

/** Those that suit the open file and the role. */
export function languageCommands(workbench: Workbench, path = "") {
  const isEditor = mayEdit(workbench.connection.store.getState().project);
  return COMMANDS.map(({ title, key, action, edits }) => ({
    title,
    key,
    group: "Editor",
    disabled:
      !isSource(path) || (edits && !isEditor) || (action === "format" && !/\.lip$/i.test(path)),
    async run() {
      const { view } = workbench.editors;
      if (view) await (await loadActions()).ON_CURSOR[action]({ workbench, path, view });
    },
  }));
}
