/** What this browser keeps of a project's files: each one's text, and marks for unsaved edits. */

const COPY_PREFIX = "lipari.file.";

const copyPrefix = (project: string) => `${COPY_PREFIX}${project}.`;

const MARK_PREFIX = "lipari.unsaved.";

/** Where the browser has no room, the page goes on with what it has in memory. */
function keep(name: string, value: string) {
  try {
    localStorage.setItem(name, value);
  } catch {
    // What was stored under that name stays.
  }
}

export const copyName = (project: string, file: string) => copyPrefix(project) + file;

/** Each tab has a mark of its own, so that one tab's saving does not vouch for another's edits. */
export const markName = (file: string, writer: number) => `${MARK_PREFIX}${file}.${writer}`;

/** A mark says which file it is of, for that may be deleted before this browser is back. */
export function setMark(name: string, project: string, path: string) {
  keep(name, `${project} ${path}`);
}

export const marks = () =>
  Object.keys(localStorage)
    .filter((name) => name.startsWith(MARK_PREFIX))
    .map((name) => {
      const [project, ...path] = (localStorage.getItem(name) ?? "").split(" ");
      const file = name.slice(MARK_PREFIX.length, name.lastIndexOf("."));
      return { name, file, project, path: path.join(" ") };
    });

/** Text that the server would not take, kept so that its writer can have it. */
export interface Rescued {
  path: string;
  text: string;
  reason: string;
}

const RESCUE_PREFIX = "lipari.rescued.";

const rescueName = (project: string) => RESCUE_PREFIX + project;

export const readRescued = (project: string): Rescued[] =>
  JSON.parse(localStorage.getItem(rescueName(project)) ?? "[]");

export const without = (rescued: Rescued[], { path, text }: Rescued) =>
  rescued.filter((other) => other.path !== path || other.text !== text);

/** It changes the list that is stored now, to which another tab may have added. */
export function changeRescued(project: string, change: (rescued: Rescued[]) => Rescued[]) {
  const rescued = change(readRescued(project));
  if (rescued.length > 0) keep(rescueName(project), JSON.stringify(rescued));
  else localStorage.removeItem(rescueName(project));
}

/** The entries that stand for text which only this browser has. */
export const unsavedTexts = () =>
  Object.keys(localStorage).filter(
    (name) => name.startsWith(MARK_PREFIX) || name.startsWith(RESCUE_PREFIX),
  );

async function forget(prefix: string) {
  for (const { name } of await indexedDB.databases()) {
    if (name?.startsWith(prefix)) indexedDB.deleteDatabase(name);
  }
}

export function forgetCopies(project: string) {
  localStorage.removeItem(rescueName(project));
  return forget(copyPrefix(project));
}

/** So that whoever uses this browser next neither reads the files nor sends the edits. */
export function forgetAllCopies() {
  for (const name of unsavedTexts()) localStorage.removeItem(name);
  return forget(COPY_PREFIX);
}
