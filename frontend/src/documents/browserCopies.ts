/** What this browser keeps of a project's files: each one's text, and marks for unsaved edits. */

const copyPrefix = (project: string) => `lipari.file.${project}.`;

const MARK_PREFIX = "lipari.unsaved.";

export const copyName = (project: string, file: string) => copyPrefix(project) + file;

/** Each tab has a mark of its own, so that one tab's saving does not vouch for another's edits. */
export const markName = (file: string, writer: number) => `${MARK_PREFIX}${file}.${writer}`;

export const marks = () =>
  Object.keys(localStorage)
    .filter((name) => name.startsWith(MARK_PREFIX))
    .map((name) => ({ name, file: name.slice(MARK_PREFIX.length, name.lastIndexOf(".")) }));

export async function forgetCopies(project: string) {
  for (const { name } of await indexedDB.databases()) {
    if (name?.startsWith(copyPrefix(project))) indexedDB.deleteDatabase(name);
  }
}
