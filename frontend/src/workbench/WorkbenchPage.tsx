import { useEffect, useState } from "react";
import { UNREACHABLE } from "../api/client";
import type { Me } from "../api/types";
import { HomeLink, MessagePage, WaitingPage } from "../app/MessagePage";
import { useTitle } from "../app/useTitle";
import { ConnectionNotices } from "../documents/SaveStatus";
import { ExploreCommands } from "../explorer/panels";
import { FileCommands } from "../files/FileCommands";
import { LanguageCommands } from "../language/controls";
import { FollowNotice } from "../presence/People";
import { ModuleActions } from "../registry/ModuleActions";
import { OpenThread } from "../review/controls";
import { ScenarioCommands } from "../scenarios/useScenarioCommands";
import { SeedCommands } from "../seeds/panels";
import { Button } from "../ui/Button";
import { useConnection, useOpenFile, useProject, useWorkbench, WorkbenchContext } from "./context";
import { Panes } from "./Panes";
import { TopBar } from "./TopBar";
import { Workbench } from "./Workbench";
import "./workbench.css";

export default function WorkbenchPage({ projectId, me }: { projectId: string; me: Me }) {
  const [workbench, setWorkbench] = useState<Workbench>();
  useEffect(() => {
    const opened = new Workbench(projectId, me);
    setWorkbench(opened);
    return () => opened.close();
  }, [projectId, me]);
  if (!workbench) return <WaitingPage />;
  return (
    <WorkbenchContext value={workbench}>
      <Arrival />
    </WorkbenchContext>
  );
}

function Arrival() {
  const { connection } = useWorkbench();
  const link = useConnection((state) => state.link);
  const hasArrived = useConnection(({ project }) => project !== null);
  if (link === "gone") {
    return (
      <MessagePage title="This project is not here">
        <p>It has been deleted or is not shared with you, or the link is wrong.</p>
        <ConnectionNotices />
        <HomeLink />
      </MessagePage>
    );
  }
  if (hasArrived) return <OpenProject />;
  if (link !== "offline") return <WaitingPage />;
  return (
    <MessagePage title="The project cannot be opened yet">
      <p>{UNREACHABLE} This page keeps trying.</p>
      <Button onClick={connection.reconnect}>Try now</Button>
    </MessagePage>
  );
}

function OpenProject() {
  useTitle([useOpenFile()?.path, useProject().name].filter(Boolean).join(" · "));
  return (
    <div className="pane workbench">
      <TopBar />
      <main className="pane">
        <ConnectionNotices />
        <FollowNotice />
        <Panes />
        <FileCommands />
        <LanguageCommands />
        <ExploreCommands />
        <ModuleActions />
        <OpenThread />
        <ScenarioCommands />
        <SeedCommands />
      </main>
    </div>
  );
}
