import { Eye, PanelLeft, X } from "lucide-react";
import { Dialog } from "radix-ui";
import { useEffect, useState } from "react";
import { Outline } from "../analysis/Outline";
import { useCommands } from "../commands/registry";
import { BreakpointList } from "../debugger/breakpoints/BreakpointList";
import { FileTree } from "../files/FileTree";
import { ModulesSection } from "../registry/ModulesSection";
import { IconButton } from "../ui/Button";
import { Notice } from "../ui/Notice";
import { Prose } from "../ui/Prose";
import { usePanes } from "./arrangement";
import { useProject, useSelection, useWorkbench } from "./context";
import "./sidebar.css";

export function Sidebar() {
  const { example } = useProject();
  return (
    <nav className="sidebar" aria-label="Project">
      <FileTree />
      {example && (
        <section className="watch" aria-labelledby="watch">
          <h2 id="watch" className="eyebrow">
            What to watch
          </h2>
          <p>
            <Prose text={example.watch} />
          </p>
        </section>
      )}
      <Outline />
      <BreakpointList />
      <ModulesSection />
    </nav>
  );
}

/** While the sidebar is a drawer, and out of sight, an example says this until its first run. */
export function WatchNotice() {
  const { example } = useProject();
  const hasRun = useSelection(({ run }) => run !== null);
  const { sidebar } = usePanes();
  if (!example || hasRun || sidebar) return null;
  return (
    <Notice label="What to watch" tone="accent" icon={Eye}>
      <Prose text={example.watch} />
    </Notice>
  );
}

/** The sidebar in a narrow window. It gets out of the way when something in it has been chosen. */
export function SidebarDrawer() {
  const { editors } = useWorkbench();
  const [open, setOpen] = useState(false);
  useCommands([
    { title: "Show the sidebar", group: "View", key: "Mod-b", run: () => setOpen(true) },
  ]);
  useEffect(
    () => editors.store.subscribe((now, before) => now.visit !== before.visit && setOpen(false)),
    [editors],
  );
  return (
    <Dialog.Root open={open} onOpenChange={setOpen}>
      <Dialog.Trigger asChild>
        <IconButton label="Files and outline" icon={PanelLeft} />
      </Dialog.Trigger>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content className="drawer" aria-describedby={undefined}>
          <div className="top-bar">
            <Dialog.Title className="spacer truncate">{useProject().name}</Dialog.Title>
            <Dialog.Close asChild>
              <IconButton label="Close" icon={X} />
            </Dialog.Close>
          </div>
          <Sidebar />
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
