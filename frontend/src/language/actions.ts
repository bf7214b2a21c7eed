import type { EditorView } from "@codemirror/view";
import { Wrench } from "lucide-react";
import { fileFixes } from "../analysis/fixes";
import type { Place } from "../api/types";
import { CHANGED, replaceInFiles } from "../documents/replacing";
import { ask } from "../ui/ask";
import { count } from "../ui/format";
import { toast } from "../ui/toast";
import { showPanel } from "../workbench/layout";
import type { Workbench } from "../workbench/Workbench";
import { type Cursor, consult, cursorIn, openTexts } from "./consult";
import { equip } from "./equipment";
import type { LanguageState } from "./state";
import { showDescription, showSignature } from "./tooltips";

export interface Target {
  workbench: Workbench;
  path: string;
  view: EditorView;
}

type Menu = NonNullable<LanguageState["menu"]>;

const NO_NAME = "Put the cursor on a name of the model first.";

/** `foreign` has the texts of files outside the project, and `original` what the place refers to. */
export function visit(
  { connection, editors, language }: Workbench,
  place: Place,
  foreign: Record<string, string>,
  original?: string,
) {
  const file = connection.fileAt(place.file);
  const text = foreign[place.file];
  if (file) editors.open(file.id, { place, original });
  else if (text !== undefined) language.setState({ peek: { place, text } });
  else toast(`\`${place.file}\` is no longer a file of this project.`);
}

function offer({ workbench, view }: Target, menu: Omit<Menu, "x" | "y">) {
  const box = view.coordsAtPos(view.state.selection.main.head) ?? view.dom.getBoundingClientRect();
  workbench.language.setState({ menu: { ...menu, x: box.left, y: box.bottom } });
}

async function definition(target: Target) {
  const { workbench, path, view } = target;
  const question = { type: "definition", ...cursorIn(path, view.state) } as const;
  const { places, texts } = await consult(workbench.connection, question);
  const entries = places.map((place) => ({
    title: `${place.file}, line ${place.line}`,
    run: () => visit(workbench, place, texts),
  }));
  if (entries.length > 1) offer(target, { label: "Definitions", entries });
  else if (entries[0]) entries[0].run();
  else
    toast(
      "Nothing in the model defines this. Point at a keyword or library function to see what it does.",
    );
}

const usesBy = (role: LanguageState["role"]) => async (target: Target) => {
  const { connection, language } = target.workbench;
  const originals = openTexts(connection);
  const cursor = cursorIn(target.path, target.view.state);
  const uses = await consult(connection, { type: "references", ...cursor });
  if (!uses) return toast(NO_NAME);
  language.setState({ references: { uses, originals }, role });
  showPanel("References", "dock");
};

async function explain(target: Target) {
  const { workbench, path, view } = target;
  const { state } = view;
  const found = await consult(workbench.connection, { type: "hover", ...cursorIn(path, state) });
  if (!found) return toast("Put the cursor on a name or a keyword first.");
  equip(target);
  view.focus();
  if (view.state.doc === state.doc) showDescription(view, found);
}

async function parameters(target: Target) {
  const { workbench, path, view } = target;
  const cursor = cursorIn(path, view.state);
  const help = await consult(workbench.connection, { type: "signature", ...cursor });
  if (!help) return toast("Put the cursor between the brackets of a call first.");
  equip(target);
  view.focus();
  showSignature(view, help);
}

async function rename({ workbench: { connection, language, editors }, path, view }: Target) {
  const { name: old } = await consult(connection, {
    type: "renamable",
    ...cursorIn(path, view.state),
  });
  view.focus();
  ask({
    title: `Rename ${old}`,
    description: "It changes in every file of the project. Comments and other things stay.",
    field: { label: "New name", value: old },
    confirm: "Rename",
    async submit(name) {
      // The cursor has moved along with what others have typed meanwhile.
      const cursor = cursorIn(path, (editors.view ?? view).state);
      const { name: now } = await consult(connection, { type: "renamable", ...cursor });
      if (now !== old) throw new Error(CHANGED);
      const plan = await consult(connection, { type: "rename", name, ...cursor });
      const step = await replaceInFiles(connection, plan);
      language.setState({ lastRename: step.length > 0 ? step : null });
      if (step.length < 2) return;
      const places = count(plan.replacements.length, "place");
      toast(`Renamed in ${places} in ${step.length} files. The palette can undo it.`);
    },
  });
}

async function fixesAt({ connection }: Workbench, cursor: Cursor) {
  const main = connection.fileWithId(connection.store.getState().project?.main_file)?.path;
  const { fixes, texts } = await consult(connection, { type: "fixes", main, ...cursor });
  return fixes.map(({ title, replacements }) => ({
    title,
    icon: Wrench,
    run: () => replaceInFiles(connection, { replacements, texts }),
  }));
}

/** Asks again, since the text may have changed since the fix was offered. */
export async function applyFix(workbench: Workbench, cursor: Cursor, title: string) {
  const fix = (await fixesAt(workbench, cursor)).find((each) => each.title === title);
  if (fix) await fix.run();
  else toast("That fix no longer fits the text.");
}

async function fix(target: Target) {
  const { workbench, path, view } = target;
  const cursor = cursorIn(path, view.state);
  const ofFiles = (workbench.analyser.store.getState().problems ?? [])
    .filter(({ place }) => place.file === path && place.line === cursor.line)
    .flatMap((problem) => fileFixes(workbench, problem));
  const once = new Map(ofFiles.map((each) => [each.title, { ...each, icon: Wrench }]));
  const entries = [...once.values(), ...(await fixesAt(workbench, cursor))];
  if (entries.length > 0) offer(target, { label: "Quick fixes", entries });
  else toast("There is no quick fix on this line.");
}

async function format({ workbench: { connection }, path, view }: Target) {
  const step = await replaceInFiles(
    connection,
    await consult(connection, { type: "format", path }),
  );
  view.focus();
  if (step.length === 0) toast(`\`${path}\` is formatted already.`);
}

export const ON_CURSOR = {
  definition,
  references: usesBy("all"),
  writers: usesBy("write"),
  readers: usesBy("read"),
  explain,
  parameters,
  rename,
  fix,
  format,
};

export { complete } from "./completion";
export { equip };
