import { Eye, PanelLeft, X } from "lucide-react";
import { Dialog } from "radix-ui";
import { useEffect, useState } from "react";
import { Outline } from "../analysis/Outline";
import { BreakpointList } from "../debugger/breakpoints/BreakpointList";
import { FileTree } from "../files/FileTree";
import { ModulesSection } from "../registry/ModulesSection";
import { IconButton } from "../ui/Button";
import { Notice } from "../ui/Notice";
import { Prose } from "../ui/Prose";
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

/** On a phone the sidebar is out of sight, so an example says this until its first run. */
export function WatchNotice() {
  const { example } = useProject();
  const hasRun = useSelection(({ run }) => run !== null);
  if (!example || hasRun) return null;
  return (
    <Notice label="What to watch" tone="accent" icon={Eye}>
      <Prose text={example.watch} />
    </Notice>
  );
}

/** The sidebar on a phone. It gets out of the way when something in it has been chosen. */
export function SidebarDrawer() {
  const { editors } = useWorkbench();
  const [open, setOpen] = useState(false);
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
