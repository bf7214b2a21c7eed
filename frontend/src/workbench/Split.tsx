import { type ReactNode, useEffect } from "react";
import {
  Group,
  Panel,
  type PanelProps,
  Separator,
  useDefaultLayout,
  usePanelRef,
} from "react-resizable-panels";
import { type Pane, setCollapsed, useLayout } from "./layout";

interface SplitProps {
  /** The sizes are remembered under this name. */
  id: string;
  orientation: "horizontal" | "vertical";
  children: ReactNode;
}

export function Split({ id, orientation, children }: SplitProps) {
  const { defaultLayout, onLayoutChanged } = useDefaultLayout({ id: `lipari.${id}` });
  return (
    <Group
      className={`split split-${orientation}`}
      orientation={orientation}
      defaultLayout={defaultLayout}
      onLayoutChanged={onLayoutChanged}
    >
      {children}
    </Group>
  );
}

export function Handle({ label }: { label: string }) {
  return <Separator className="handle" aria-label={label} />;
}

/** A pane that collapses, by a drag or through the layout's store. */
export function SidePane({ pane, children, ...sizes }: { pane: Pane } & PanelProps) {
  const panel = usePanelRef();
  const isCollapsed = useLayout(({ collapsed }) => collapsed[pane] ?? false);
  useEffect(() => {
    if (isCollapsed) panel.current?.collapse();
    else panel.current?.expand();
  }, [isCollapsed, panel]);
  return (
    <Panel
      id={pane}
      panelRef={panel}
      collapsible
      onResize={({ inPixels }, _, before) => {
        const closes = inPixels === 0;
        if (before && closes !== (before.inPixels === 0)) setCollapsed(pane, closes);
      }}
      {...sizes}
    >
      {!isCollapsed && children}
    </Panel>
  );
}
