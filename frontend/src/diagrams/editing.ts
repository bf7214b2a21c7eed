import { Text } from "@codemirror/state";
import type { UndoManager } from "yjs";
import { api, call } from "../api/client";
import type { Place } from "../api/types";
import type { SharedFile } from "../documents/SharedFile";
import { rangeOf } from "../editor/positions";
import { toast } from "../ui/toast";
import type { Workbench } from "../workbench/Workbench";
import type { Picture } from "./Diagrams";
import type { DiagramEdit } from "./types";

const FROM_DIAGRAM = Symbol("diagram");
const OPENING_MS = 5_000;
const CHANGED = "The text has changed meanwhile. Try again.";

type Step = { manager: UndoManager; item: unknown }[];

/** The edits made from a diagram. One may have changed several files. */
const histories = new WeakMap<Workbench, Step[]>();

export function reveal({ connection, editors }: Workbench, place: Place, original?: string) {
  const file = connection.fileAt(place.file);
  if (file) editors.open(file.id, { place, original });
  else toast(`\`${place.file}\` is not a file of this project.`);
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

/** Makes the edit in the text, as one step of undo. Throws if what was typed for it is wrong. */
export async function applyEdit(workbench: Workbench, picture: Picture, edit: DiagramEdit) {
  const { connection, diagrams, projectId } = workbench;
  const texts = diagrams.texts();
  // The ids in the edit are those of the picture, and may mean other parts of a newer text.
  const isStale = Object.entries(picture.texts).some(
    ([path, text]) => (texts[path] ?? text) !== text,
  );
  if (isStale && !diagrams.store.getState().trouble) throw new Error(CHANGED);
  const edited = await call(
    api.POST("/api/v1/projects/{project_id}/files/{file_id}/diagram/edit", {
      params: { path: { project_id: projectId, file_id: picture.file.id } },
      body: { diagram: picture.diagram.id, style: picture.style, texts, edit },
    }),
  );
  if (edited.refusal && !edited.place) throw new Error(edited.refusal);
  if (edited.refusal && edited.place) {
    const { place } = edited;
    toast(`${edited.refusal} Make the edit in the text, on line ${place.line}.`);
    // A dialog that closes gives the focus back first.
    setTimeout(() => reveal(workbench, place));
    return;
  }

  const targets = await Promise.all(
    Object.entries(edited.texts).map(async ([path, text]) => {
      const file = connection.fileAt(path);
      if (!file) throw new Error(`\`${path}\` is not a file of this project.`);
      return { path, text, shared: await withText(connection.open(file.id)) };
    }),
  );
  if (targets.some(({ text, shared }) => shared.text.toString() !== text)) throw new Error(CHANGED);
  const step = targets.map(({ path, text, shared: { doc, text: shared, undoManager } }) => {
    const lines = Text.of(text.split("\n"));
    undoManager.addTrackedOrigin(FROM_DIAGRAM);
    undoManager.stopCapturing();
    doc.transact(() => {
      for (const { place, text } of edited.replacements.toReversed()) {
        if (place.file !== path) continue;
        const { from, to } = rangeOf(lines, place);
        shared.delete(from, to - from);
        shared.insert(from, text);
      }
    }, FROM_DIAGRAM);
    undoManager.stopCapturing();
    return { manager: undoManager, item: undoManager.undoStack.at(-1) };
  });
  histories.set(workbench, [...(histories.get(workbench) ?? []), step]);
}

/** The last edit made from a diagram that nothing has been typed over, if there is one. */
function undoable(workbench: Workbench) {
  return histories
    .get(workbench)
    ?.findLast((step) =>
      step.every(({ manager, item }) => item && manager.undoStack.at(-1) === item),
    );
}

export const canUndo = (workbench: Workbench) => undoable(workbench) !== undefined;

export function undoEdit(workbench: Workbench) {
  for (const { manager } of undoable(workbench) ?? []) manager.undo();
}
