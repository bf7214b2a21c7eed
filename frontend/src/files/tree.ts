import type { FileInfo } from "../api/types";

export interface Folder {
  name: string;
  path: string;
  folders: Folder[];
  files: FileInfo[];
}

export function treeOf(files: FileInfo[]): Folder {
  const root: Folder = { name: "", path: "", folders: [], files: [] };
  for (const file of files) {
    let folder = root;
    for (const name of file.path.split("/").slice(0, -1)) {
      let child = folder.folders.find((other) => other.name === name);
      if (!child) {
        const path = folder === root ? name : `${folder.path}/${name}`;
        child = { name, path, folders: [], files: [] };
        folder.folders.push(child);
      }
      folder = child;
    }
    folder.files.push(file);
  }
  return root;
}
