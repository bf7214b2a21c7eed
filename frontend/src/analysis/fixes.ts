import type { Problem } from "../api/types";
import { createFile, moveFile } from "../files/actions";
import { baseName } from "../files/download";
import { toastFailure } from "../ui/toast";
import type { Workbench } from "../workbench/Workbench";

/** The fix of a problem that renames or creates a file, if it has one. */
export function fileFixes(workbench: Workbench, { place, file_fix }: Problem) {
  if (!file_fix || !workbench.connection.fileAt(place.file)) return [];
  const { path, text } = file_fix;
  const isNew = typeof text === "string";
  const make = () =>
    isNew ? createFile(workbench, path, text) : moveFile(workbench, place.file, path);
  const title = `${isNew ? "Create" : "Rename to"} \`${baseName(path)}\``;
  return [{ title, run: () => make().catch(toastFailure) }];
}
