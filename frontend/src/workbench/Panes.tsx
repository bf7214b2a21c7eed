import { Panel } from "react-resizable-panels";
import { EditorPane } from "../editor/EditorPane";
import { InputPrompt } from "../run/InputPrompt";
import { RunBar } from "../run/RunBar";
import { RunNotices } from "../run/RunNotices";
import { RunStatus } from "../run/RunStatus";
import { SharedRunNotices } from "../shared-runs/controls";
import { LessonSidebar } from "../tutorial/panels";
import { useCompact, useNarrow } from "../ui/useNarrow";
import { usePanes } from "./arrangement";
import { useProject } from "./context";
import { PanelTabs } from "./PanelTabs";
import { PANELS, PHONE_PANELS, panelsIn } from "./panels";
import { Sidebar, WatchNotice } from "./Sidebar";
import { Handle, SidePane, Split } from "./Split";

export function Panes() {
  const isLesson = Boolean(useProject().lesson);
  const { sidebar, inspector } = usePanes();
  const work = inspector ? <SideBySide /> : <Stacked isLesson={isLesson} />;
  if (!sidebar) return work;
  // Sizes are remembered as shares, and a share of a narrow window is too much of a wide one.
  const id = !isLesson ? "columns" : inspector ? "lesson" : "compact-lesson";
  return (
    <Split key={id} id={id} orientation="horizontal">
      <SidePane
        pane="sidebar"
        defaultSize={isLesson ? 320 : 216}
        minSize={isLesson ? 260 : 150}
        maxSize="40%"
        groupResizeBehavior="preserve-pixel-size"
      >
        {isLesson ? (
          <LessonSidebar>
            <Sidebar />
          </LessonSidebar>
        ) : (
          <Sidebar />
        )}
      </SidePane>
      <Handle label="Width of the sidebar" />
      <Panel id="work">{work}</Panel>
    </Split>
  );
}

function SideBySide() {
  return (
    <Split id="rows" orientation="vertical">
      <Panel id="model" className="pane" minSize={200}>
        <WatchNotice />
        <Split id="model" orientation="horizontal">
          <Panel id="editor" minSize={240}>
            <EditorPane />
          </Panel>
          <Handle label="Width of the right pane" />
          <SidePane pane="inspector" defaultSize="45%" minSize={260}>
            <Inspector />
          </SidePane>
        </Split>
        <RunControls />
      </Panel>
      <Handle label="Height of the bottom pane" />
      <SidePane pane="dock" defaultSize="26%" minSize={110}>
        <PanelTabs label="Bottom pane" panels={panelsIn("dock")} aside={<RunStatus />} />
      </SidePane>
    </Split>
  );
}

function Stacked({ isLesson }: { isLesson: boolean }) {
  const narrow = useNarrow();
  return (
    <Split id="phone" orientation="vertical">
      <Panel id="model" className="pane" minSize={180}>
        <WatchNotice />
        <EditorPane />
        <RunControls />
      </Panel>
      <Handle label="Height of the bottom pane" />
      <SidePane pane="dock" defaultSize={narrow ? "36%" : "42%"} minSize={110}>
        <PanelTabs label="Bottom pane" panels={narrow && !isLesson ? PHONE_PANELS : PANELS} />
      </SidePane>
    </Split>
  );
}

function Inspector() {
  // In a narrow pane a diagram has to be tall.
  const share = useCompact() ? "66%" : "54%";
  const state = <PanelTabs label="Right pane" panels={panelsIn("state")} />;
  const pictures = panelsIn("pictures");
  if (pictures.length === 0) return state;
  return (
    <Split id="inspector" orientation="vertical">
      <Panel id="pictures" defaultSize={share} minSize={36}>
        <PanelTabs label="Pictures" panels={pictures} />
      </Panel>
      <Handle label="Height of the pictures" />
      <Panel id="state" minSize={36}>
        {state}
      </Panel>
    </Split>
  );
}

function RunControls() {
  return (
    <>
      <div className="run-notices">
        <SharedRunNotices />
        <RunNotices />
        <InputPrompt />
      </div>
      <RunBar />
    </>
  );
}
