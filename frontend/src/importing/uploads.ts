import type { Imported } from "../api/types";
import { count } from "../ui/format";
import { toast } from "../ui/toast";

export interface Upload {
  file: File;
  path: string;
}

const isHidden = (name: string) => name.startsWith(".") || name === "node_modules";

/** Opens the browser's file chooser. The list is empty if the user cancels. */
export function pick(what: "files" | "folder"): Promise<Upload[]> {
  const input = document.createElement("input");
  input.type = "file";
  input.multiple = true;
  input.webkitdirectory = what === "folder";
  input.hidden = true;
  // Outside the document, WebKit may collect it as garbage while the user is still choosing.
  document.body.append(input);
  return new Promise<Upload[]>((resolve) => {
    input.oncancel = () => resolve([]);
    input.onchange = () => {
      const picked = [...(input.files ?? [])].map((file) => ({
        file,
        path: file.webkitRelativePath || file.name,
      }));
      resolve(picked.filter(({ path }) => !path.split("/").slice(1).some(isHidden)));
    };
    input.click();
  }).finally(() => input.remove());
}

export async function dropped(transfer: DataTransfer): Promise<Upload[]> {
  // The items are readable only while the event is being handled, so none may wait for another.
  const found = [...transfer.items].map((item) => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return walk(entry);
    const file = item.getAsFile();
    return file ? [{ file, path: file.name }] : [];
  });
  return (await Promise.all(found)).flat();
}

async function walk(entry: FileSystemEntry): Promise<Upload[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((...ends) => (entry as FileSystemFileEntry).file(...ends));
    return [{ file, path: entry.fullPath.slice(1) }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const uploads: Upload[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (batch.length === 0) return uploads;
    for (const child of batch) if (!isHidden(child.name)) uploads.push(...(await walk(child)));
  }
}

export function asForm(uploads: Upload[]) {
  const form = new FormData();
  for (const { file, path } of uploads) form.append("files", file, path);
  return { body: { files: [] }, bodySerializer: () => form };
}

const MOST_NAMED = 3;

export function reportSkipped({ skipped }: Imported) {
  if (skipped.length === 0) return;
  const rest = skipped.length > MOST_NAMED ? ["…"] : [];
  toast(
    [`Left out ${count(skipped.length, "file")}.`, ...skipped.slice(0, MOST_NAMED), ...rest].join(
      " ",
    ),
  );
}
