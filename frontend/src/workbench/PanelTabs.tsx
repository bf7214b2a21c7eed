import { Tabs } from "radix-ui";
import type { ReactNode } from "react";
import { keepInSight } from "../ui/keepInSight";
import { choosePanel, useLayout } from "./layout";
import type { PanelSpec } from "./panels";

interface PanelTabsProps {
  label: string;
  panels: PanelSpec[];
  aside?: ReactNode;
}

// A tab's value becomes part of ids, and a space would split a reference to one.
const asValue = encodeURIComponent;

export function PanelTabs({ label, panels: all, aside }: PanelTabsProps) {
  // biome-ignore lint/correctness/useHookAtTopLevel: a set of tabs always gets the same panels
  const panels = all.filter((panel) => panel.useSuits?.() ?? true);
  const chosen = useLayout((layout) => layout.chosen);
  const shown = chosen.flatMap((title) => panels.filter((p) => p.title === title))[0] ?? panels[0];
  if (!shown) return null;
  return (
    <Tabs.Root
      className="pane"
      value={asValue(shown.title)}
      onValueChange={(value) => choosePanel(decodeURIComponent(value))}
    >
      <div className="tab-bar">
        <Tabs.List className="tabs" aria-label={label}>
          {panels.map(({ title, Badge }) => (
            <Tabs.Trigger
              key={title}
              className="tab"
              data-panel={title}
              value={asValue(title)}
              ref={title === shown.title ? keepInSight : undefined}
              aria-describedby={Badge && `badge-${title}`}
            >
              {title}
              {Badge && (
                <span id={`badge-${title}`} className="tab-badge" aria-hidden>
                  <Badge />
                </span>
              )}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <div className="tab-tools">
          {aside}
          {shown.Tools && <shown.Tools />}
        </div>
      </div>
      <Tabs.Content key={shown.title} className="tab-panel" value={asValue(shown.title)}>
        <shown.Content />
      </Tabs.Content>
    </Tabs.Root>
  );
}
