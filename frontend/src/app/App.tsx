import { lazy, Suspense, useEffect } from "react";
import { Route, Switch, useRoute } from "wouter";
import { WayIn } from "../accounts/WayIn";
import { useMe } from "../api/me";
import { Commands } from "../commands/Commands";
import { useCommands } from "../commands/registry";
import { Home } from "../home/Home";
import { AskDialog } from "../ui/ask";
import { Button } from "../ui/Button";
import { Toasts } from "../ui/toast";
import { Boundary } from "./Boundary";
import { HomeLink, MessagePage, WaitingPage } from "./MessagePage";
import { setTheme, THEMES } from "./theme";

const loadWorkbench = () => import("../workbench/WorkbenchPage");
const WorkbenchPage = lazy(loadWorkbench);
const ManualPage = lazy(() => import("../manual/ManualPage"));
const RegistryPages = lazy(() => import("../registry/RegistryPages"));

export function App() {
  useCommands(
    THEMES.map(({ value, label }) => ({
      title: `Theme: ${label}`,
      group: "View",
      run: () => setTheme(value),
    })),
  );
  // Fetched ahead, so that a project opens at once. If this fails, opening one says so.
  useEffect(() => void loadWorkbench().catch(() => {}), []);
  return (
    <Boundary>
      <Pages />
      <Commands />
      <AskDialog />
      <Toasts />
    </Boundary>
  );
}

function Pages() {
  const { data: me, error, refetch } = useMe();
  const [isRegistry] = useRoute("/m/*?");
  const [isManual] = useRoute("/manual/*?");
  if (isManual) {
    return (
      <Suspense fallback={<WaitingPage />}>
        <ManualPage />
      </Suspense>
    );
  }
  if (isRegistry && me !== undefined) {
    return (
      <Suspense fallback={<WaitingPage />}>
        <RegistryPages me={me} />
      </Suspense>
    );
  }
  if (me === null) return <WayIn me={null} />;
  if (!me && !error) return <WaitingPage />;
  if (!me) {
    return (
      <MessagePage title="Lipari cannot be reached">
        <p>{error?.message}</p>
        <Button onClick={() => refetch()}>Try again</Button>
      </MessagePage>
    );
  }
  return (
    <WayIn me={me}>
      <Switch>
        <Route path="/">
          <Home />
        </Route>
        <Route path="/p/:id">
          {({ id }) => (
            <Suspense fallback={<WaitingPage />}>
              <WorkbenchPage key={id} projectId={id} me={me} />
            </Suspense>
          )}
        </Route>
        <MessagePage title="There is no such page">
          <p>The link may have been cut short.</p>
          <HomeLink />
        </MessagePage>
      </Switch>
    </WayIn>
  );
}
