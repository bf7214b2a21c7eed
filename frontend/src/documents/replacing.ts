import { Text } from "@codemirror/state";
import type { UndoManager } from "yjs";
import type { Place } from "../api/types";
import { rangeOf } from "../editor/positions";
import type { ProjectConnection } from "./ProjectConnection";
import type { SharedFile } from "./SharedFile";

const PLANNED = Symbol("planned by the server");
const OPENING_MS = 5_000;
export const CHANGED = "The text has changed meanwhile. Try again.";

/** One step of undo in each file that was changed. */
export type Step = { manager: UndoManager; item: unknown }[];

interface Plan {
  /** In the order of the text. */
  replacements: { place: Place; text: string }[];
  /** By path, the texts that the places refer to. */
  texts: Record<string, string>;
}

function withText(shared: SharedFile) {
  return new Promise<SharedFile>((resolve) => {
    if (shared.isOpen) return resolve(shared);
    const done = () => {
      clearTimeout(timer);
      unsubscribe();
      resolve(shared);
    };
    const timer = setTimeout(done, OPENING_MS);
    const unsubscribe = shared.store.subscribe(() => shared.isOpen && done());
  });
}

/** Makes all the replacements, or none if one of the texts has changed. */
export async function replaceInFiles(connection: ProjectConnection, plan: Plan): Promise<Step> {
  const changed = new Set(plan.replacements.map(({ place }) => place.file));
  const targets = await Promise.all(
    [...changed].map(async (path) => {
      const file = connection.fileAt(path);
      if (!file) throw new Error(`\`${path}\` is not a file of this project.`);
      const shared = await withText(connection.open(file.id));
      return { path, text: plan.texts[path] ?? "", shared };
    }),
  );
  if (targets.some(({ text, shared }) => shared.text.toString() !== text)) throw new Error(CHANGED);
  return targets.map(({ path, text, shared: { doc, text: shared, undoManager } }) => {
    const lines = Text.of(text.split("\n"));
    undoManager.addTrackedOrigin(PLANNED);
    undoManager.stopCapturing();
    doc.transact(() => {
      for (const { place, text } of plan.replacements.toReversed()) {
        if (place.file !== path) continue;
        const { from, to } = rangeOf(lines, place);
        shared.delete(from, to - from);
        shared.insert(from, text);
      }
    }, PLANNED);
    undoManager.stopCapturing();
    return { manager: undoManager, item: undoManager.undoStack.at(-1) };
  });
}

/** Nothing has been typed over it, in any of its files. */
export const isUndoable = (step: Step) =>
  step.every(({ manager, item }) => item && manager.undoStack.at(-1) === item);

export function undo(step: Step) {
  for (const { manager } of step) manager.undo();
}
