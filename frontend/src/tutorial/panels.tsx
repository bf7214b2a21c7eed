import { Tabs } from "radix-ui";
import type { ReactNode } from "react";
import { useNarrow } from "../ui/useNarrow";
import { useProject } from "../workbench/context";
import { deferred } from "../workbench/deferred";

export const LessonPanel = deferred(() => import("./LessonPanel"), "LessonPanel");

/** Where there is room, the lesson has the sidebar instead. */
export function useHasLessonTab() {
  const narrow = useNarrow();
  return Boolean(useProject().lesson) && narrow;
}

/** The lesson, with the usual sidebar behind it. */
export function LessonSidebar({ children }: { children: ReactNode }) {
  return (
    <Tabs.Root className="pane" defaultValue="lesson">
      <div className="tab-bar">
        <Tabs.List className="tabs" aria-label="Left pane">
          <Tabs.Trigger className="tab" value="lesson">
            Lesson
          </Tabs.Trigger>
          <Tabs.Trigger className="tab" value="files">
            Files
          </Tabs.Trigger>
        </Tabs.List>
      </div>
      <Tabs.Content className="tab-panel" value="lesson">
        <LessonPanel />
      </Tabs.Content>
      <Tabs.Content className="tab-panel" value="files">
        {children}
      </Tabs.Content>
    </Tabs.Root>
  );
}
