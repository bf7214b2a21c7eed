import type { ComponentType } from "react";
import { ProblemCount, ProblemsPanel } from "../analysis/ProblemsPanel";
import { DEBUGGER_PANELS } from "../debugger/panels";
import { OpenRecord } from "../debugger/RunActions";
import { DiagramChooser, DiagramPanel, SequencePanel, useHasModules } from "../diagrams/panels";
import { ExplorePanel, GraphPanel, useHasGraph } from "../explorer/panels";
import { LANGUAGE_PANELS } from "../language/controls";
import { CommentsPanel, NewCommentCount } from "../review/controls";
import { OutputMark, OutputPanel } from "../run/OutputPanel";
import { RunsPanel } from "../run/RunsPanel";
import { UpdatesPanel } from "../run/UpdatesPanel";
import { FailedCount, ScenariosPanel } from "../scenarios/ScenariosPanel";
import { SeedsPanel } from "../seeds/panels";
import { StatePanel, StateTools } from "../state/StatePanel";
import { TimelinePanel, useHasTimeline } from "../timeline/panels";
import { LessonPanel, useHasLessonTab } from "../tutorial/panels";

export interface PanelSpec {
  /** The accessible name of the tab and of its panel. */
  title: string;
  /** `pictures` lies above `state` on the right. Without a right pane, all share the dock. */
  area: "pictures" | "state" | "dock";
  key?: string;
  Content: ComponentType;
  /** Shown after the title, such as a count. */
  Badge?: ComponentType;
  /** Shown at the end of the row of tabs while the panel is chosen. */
  Tools?: ComponentType;
  /** Whether it suits the model. If not, it has no tab. */
  useSuits?: () => boolean;
}

/** An entry here gives a panel its tab and its command. */
export const PANELS: PanelSpec[] = [
  { title: "Lesson", area: "dock", Content: LessonPanel, useSuits: useHasLessonTab },
  { title: "State", area: "state", Content: StatePanel, Tools: StateTools },
  { title: "Diagram", area: "pictures", Content: DiagramPanel, Tools: DiagramChooser },
  { title: "Sequence", area: "pictures", Content: SequencePanel, useSuits: useHasModules },
  { title: "Timeline", area: "pictures", Content: TimelinePanel, useSuits: useHasTimeline },
  { title: "State graph", area: "pictures", Content: GraphPanel, useSuits: useHasGraph },
  { title: "Updates", area: "dock", Content: UpdatesPanel },
  { title: "Output", area: "dock", key: "Mod-Shift-u", Content: OutputPanel, Badge: OutputMark },
  {
    title: "Problems",
    area: "dock",
    key: "Mod-Shift-m",
    Content: ProblemsPanel,
    Badge: ProblemCount,
  },
  { title: "Runs", area: "dock", Content: RunsPanel, Tools: OpenRecord },
  { title: "Seeds", area: "dock", Content: SeedsPanel },
  { title: "Explore", area: "dock", Content: ExplorePanel },
  { title: "Scenarios", area: "dock", Content: ScenariosPanel, Badge: FailedCount },
  ...DEBUGGER_PANELS,
  ...LANGUAGE_PANELS,
  { title: "Comments", area: "dock", Content: CommentsPanel, Badge: NewCommentCount },
];

const FIRST_FOR_A_REVIEWER = ["State", "Comments"];

/** A phone shows only the first few tabs, and is mostly used to read and to answer. */
export const PHONE_PANELS = [
  ...PANELS.filter(({ title }) => FIRST_FOR_A_REVIEWER.includes(title)),
  ...PANELS.filter(({ title }) => !FIRST_FOR_A_REVIEWER.includes(title)),
];

export const panelsIn = (area: PanelSpec["area"]) => PANELS.filter((panel) => panel.area === area);
