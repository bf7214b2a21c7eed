import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { EditorContext } from "../editor/follow";
import { isModel } from "../files/kinds";
import { findModule, searchModules } from "./api";

export const IN_ADDRESS = /\b(fetch\s+from|include|import)\s+"([^"]*)$/;
const IMPORTED = /\.asm$/i;
const INCLUDED = /\.(lip|casm|coreasm)$/i;

const look = EditorView.baseTheme({
  ".cm-completionDetail": { paddingLeft: "12px", color: "var(--text-muted)" },
});

/** The path by which the file at `origin` names the one at `path`. */
function relative(path: string, origin: string) {
  const parts = path.split("/");
  const folders = origin.split("/").slice(0, -1);
  while (parts.length > 1 && parts[0] === folders[0]) {
    parts.shift();
    folders.shift();
  }
  return [...folders.map(() => ".."), ...parts].join("/");
}

async function modulesFor(typed: string, wantsLibrary: boolean): Promise<Completion[]> {
  const { modules } = await searchModules(typed);
  return modules
    .filter(({ is_library }) => is_library === wantsLibrary)
    .map(({ name, version, description }) => ({
      label: `${name}@${version.includes("-") ? version : version.split(".")[0]}`,
      detail: description.length > 48 ? `${description.slice(0, 47)}…` : description,
    }));
}

async function rangesOf(name: string): Promise<Completion[]> {
  const usable = (await findModule(name))?.versions.filter(({ is_yanked }) => !is_yanked) ?? [];
  const exact = usable.map(({ version }) => version);
  const majors = exact.filter((each) => !each.includes("-")).map((each) => each.split(".")[0]);
  return [...new Set([...majors, ...exact])].map((range) => ({ label: `${name}@${range}` }));
}

/** Completes the project's files, modules and their versions inside `fetch from "…"`. */
export function addressCompletion({ workbench, file }: Pick<EditorContext, "workbench" | "file">) {
  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    const [, keyword, typed] = IN_ADDRESS.exec(context.matchBefore(IN_ADDRESS)?.text ?? "") ?? [];
    if (typed === undefined || typed.includes(":")) return null;
    const [name = "", range] = typed.split("@");
    const files = workbench.connection.files
      .filter(
        ({ id, path }) => id !== file.id && (keyword === "import" ? IMPORTED : INCLUDED).test(path),
      )
      .map(({ path }) => ({ label: relative(path, file.path) }))
      .filter(({ label }) => label.includes(typed));
    const asking =
      range === undefined ? modulesFor(typed, !keyword?.startsWith("fetch")) : rangesOf(name);
    const modules = (await asking.catch(() => [])).filter(
      ({ label }) => range === undefined || label.startsWith(typed),
    );
    // The server has matched descriptions and entries too, and put the best first.
    return { from: context.pos - typed.length, options: [...files, ...modules], filter: false };
  }
  const data = [{ autocomplete: complete }];
  return isModel(file.path) ? [EditorState.languageData.of(() => data), look] : [];
}
