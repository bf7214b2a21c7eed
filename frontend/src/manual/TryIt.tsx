import { Play } from "lucide-react";
import { useMe } from "../api/me";
import { isRunnable } from "../files/kinds";
import { importProject } from "../projects/actions";
import { Button } from "../ui/Button";
import { useAction } from "../ui/useAction";
import type { Page } from "./pages";
import type { Snippet } from "./snippet";

const NAMED = /^```\w*\n((?:\/\/|\\\*) file: (\S+)\n.*?)^```$/gms;

/** The listing, and each file on its page that it names. */
function filesFor({ text, ending }: Snippet, page: Page) {
  const named = new Map(
    [...page.text.matchAll(NAMED)].map(([, all = "", path = ""]) => [path, all]),
  );
  const main = [...named].find(([, each]) => each === text)?.[0];
  const files = new Map([[main ?? `main.${ending === "lipari" ? "lip" : ending}`, text]]);
  for (const each of files.values()) {
    for (const [path, other] of named) {
      if (!files.has(path) && each.includes(path.replace(/\.\w+$/, ""))) files.set(path, other);
    }
  }
  return [...files];
}

/** Opens an example as a project of one's own. */
export function TryIt({ snippet, page }: { snippet: Snippet; page: Page }) {
  const hasAccount = Boolean(useMe().data?.person.handle);
  const files = filesFor(snippet, page);
  const folder = `Example from ${page.title.replace(/[`/]/g, "")}`;
  const [open] = useAction(() =>
    importProject(
      files.map(([path, text]) => ({ path: `${folder}/${path}`, file: new File([text], path) })),
    ),
  );
  if (!hasAccount || !isRunnable(files[0]?.[0] ?? "", snippet.text)) return null;
  return (
    <Button small icon={Play} onClick={() => open()}>
      Try it
    </Button>
  );
}
