import { api, call } from "../api/client";
import type { Place } from "../api/types";
import { CHANGED, isUndoable, replaceInFiles, type Step, undo } from "../documents/replacing";
import { toast } from "../ui/toast";
import type { Workbench } from "../workbench/Workbench";
import type { Picture } from "./Diagrams";
import type { DiagramEdit } from "./types";

/** The edits made from a diagram. One may have changed several files. */
const histories = new WeakMap<Workbench, Step[]>();

export function reveal({ connection, editors }: Workbench, place: Place, original?: string) {
  const file = connection.fileAt(place.file);
  if (file) editors.open(file.id, { place, original });
  else toast(`\`${place.file}\` is not a file of this project.`);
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

  const step = await replaceInFiles(connection, edited);
  histories.set(workbench, [...(histories.get(workbench) ?? []), step]);
}

/** The last edit made from a diagram that nothing has been typed over, if there is one. */
function undoable(workbench: Workbench) {
  return histories.get(workbench)?.findLast(isUndoable);
}

export const canUndo = (workbench: Workbench) => undoable(workbench) !== undefined;

export function undoEdit(workbench: Workbench) {
  undo(undoable(workbench) ?? []);
}
