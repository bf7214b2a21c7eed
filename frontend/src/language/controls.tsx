import { TextSearch, WandSparkles } from "lucide-react";
import type { MouseEvent } from "react";
import { useStore } from "zustand";
import { spellKey } from "../commands/keys";
import { useCommands } from "../commands/registry";
import { isUndoable, undo } from "../documents/replacing";
import { isSource } from "../files/kinds";
import { IconButton } from "../ui/Button";
import { toast } from "../ui/toast";
import { useEditors, useOpenFile, useWorkbench } from "../workbench/context";
import { deferred } from "../workbench/deferred";
import { showPanel } from "../workbench/layout";
import type { PanelSpec } from "../workbench/panels";
import type { Workbench } from "../workbench/Workbench";
import { languageCommands } from "./commands";
import type { LanguageState } from "./state";

const SEARCH = { title: "Search the project", key: "Mod-Shift-f" };

export const useLanguage = <Part,>(select: (state: LanguageState) => Part) =>
  useStore(useWorkbench().language, select);

const Overlays = deferred(() => import("./Overlays"), "Overlays");

export const LANGUAGE_PANELS: PanelSpec[] = [
  {
    title: "References",
    area: "dock",
    Content: deferred(() => import("./ReferencesPanel"), "ReferencesPanel"),
    useSuits: () => useLanguage(({ references }) => references !== null),
  },
  {
    title: "Search",
    area: "dock",
    Content: deferred(() => import("./SearchPanel"), "SearchPanel"),
    useSuits: () => useLanguage(({ search }) => search !== null),
  },
];

function openSearch({ language, editors: { view } }: Workbench) {
  const { from, to } = view?.state.selection.main ?? { from: 0, to: 0 };
  const selected = view?.state.sliceDoc(from, to).split("\n")[0]?.slice(0, 500);
  // The field may take a moment to load, and what is typed meanwhile must not land in the model.
  view?.contentDOM.blur();
  // An input method writes at the selection, wherever the focus is.
  getSelection()?.removeAllRanges();
  language.setState(({ search }) => ({
    search: { query: selected || search?.query || "", opened: (search?.opened ?? 0) + 1 },
  }));
  showPanel("Search", "dock");
}

export function LanguageCommands() {
  const workbench = useWorkbench();
  const path = useOpenFile()?.path;
  const isFrozen = useEditors(({ frozen }) => frozen !== null);
  const lastRename = useLanguage((state) => state.lastRename);
  const hasOverlay = useLanguage(({ menu, peek }) => menu !== null || peek !== null);
  useCommands([
    ...languageCommands(workbench, isFrozen ? "" : path),
    { ...SEARCH, group: "Editor", run: () => openSearch(workbench) },
    {
      title: "Undo the last rename",
      group: "Editor",
      disabled: !lastRename,
      run() {
        if (lastRename && isUndoable(lastRename)) undo(lastRename);
        else toast("One of its files has been edited since. Rename it back instead.");
        workbench.language.setState({ lastRename: null });
      },
    },
  ]);
  return hasOverlay && <Overlays />;
}

export function LanguageButtons() {
  const workbench = useWorkbench();
  const path = useOpenFile()?.path ?? "";
  function openMenu({ currentTarget }: MouseEvent) {
    const { right: x, bottom: y } = currentTarget.getBoundingClientRect();
    const entries = languageCommands(workbench, path).filter(({ disabled }) => !disabled);
    workbench.language.setState({ menu: { label: "Code actions", x, y, entries } });
  }
  return (
    <>
      <IconButton
        label={SEARCH.title}
        title={`${SEARCH.title} (${spellKey(SEARCH.key)})`}
        icon={TextSearch}
        onClick={() => openSearch(workbench)}
      />
      {isSource(path) && (
        <IconButton
          label="Code actions"
          aria-haspopup="menu"
          icon={WandSparkles}
          onClick={openMenu}
        />
      )}
    </>
  );
}
