import { Text } from "@codemirror/state";
import type { Run } from "../api/types";
import { placesIn } from "../editor/positions";
import { frozenText } from "../run/frozenText";
import type { Workbench } from "../workbench/Workbench";

/** Where a line of a file's present text lies in the text that a run read. */
export async function frozenLine({ connection }: Workbench, run: Run, path: string, line: number) {
  const file = connection.fileAt(path);
  const present = file && connection.store.getState().documents[file.id]?.text.toString();
  const frozen = present && (await frozenText(run.id, path));
  if (!present || !frozen || frozen === present) return line;
  const doc = Text.of(frozen.split("\n"));
  const indent = present.split("\n")[line - 1]?.search(/\S/) ?? 0;
  const start = { line, column: indent + 1, end_line: line, end_column: indent + 1 };
  return doc.lineAt(placesIn(doc, present)(start).from).number;
}
