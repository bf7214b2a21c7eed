import type { EditorState } from "@codemirror/state";
import { api, call, ofProject } from "../api/client";
import type { components } from "../api/schema";
import type { ProjectConnection } from "../documents/ProjectConnection";

type Schemas = components["schemas"];

export type Description = Schemas["Description"];
export type SignatureHelp = Schemas["SignatureHelp"];
export type Use = Schemas["Use"];
export type Uses = Schemas["Uses"];

type Question = Schemas["LanguageRequest"]["question"];

interface Replies {
  check: Schemas["Checked"];
  folds: Schemas["Folds"];
  format: Schemas["Changes"];
  complete: Schemas["Completions"];
  hover: Description | null;
  signature: SignatureHelp | null;
  definition: Schemas["Definitions"];
  references: Uses | null;
  highlights: Uses | null;
  renamable: Schemas["Renamable"];
  rename: Schemas["Changes"];
  fixes: Schemas["Fixes"];
  search: Uses;
}

/** The texts of the files that this page has open, by path. */
export function openTexts(connection: ProjectConnection, only?: (path: string) => boolean) {
  const texts: Record<string, string> = {};
  for (const shared of Object.values(connection.store.getState().documents)) {
    const path = connection.fileWithId(shared.id)?.path;
    const isWanted = path && (!only || shared.isUnsaved || only(path));
    if (isWanted && shared.store.getState().hasText) texts[path] = shared.text.toString();
  }
  return texts;
}

/** Asks the language service about the text as it is on the screen, saved or not. */
export function consult<Asked extends Question>(connection: ProjectConnection, question: Asked) {
  const texts = openTexts(connection, (path) => "path" in question && path === question.path);
  const options = { params: ofProject(connection.projectId), body: { question, texts } };
  const request = api.POST("/api/v1/projects/{project_id}/language", options);
  return call(request) as Promise<Replies[Asked["type"]]>;
}

/** For help that nobody has asked for: without it, the editor simply goes on. */
export async function consultQuietly<Asked extends Question>(
  connection: ProjectConnection,
  question: Asked,
) {
  if (connection.store.getState().link !== "online") return null;
  return consult(connection, question).catch(() => null);
}

export type Cursor = ReturnType<typeof cursorIn>;

/** A place in the editor, as the server counts. */
export function cursorIn(path: string, { doc, selection }: EditorState, at = selection.main.head) {
  const line = doc.lineAt(at);
  return { path, line: line.number, column: [...line.text.slice(0, at - line.from)].length + 1 };
}
