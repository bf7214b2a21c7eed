import { Database, ListFilter } from "lucide-react";
import { useState } from "react";
import { AddWatch, WatchList } from "../debugger/watches/WatchList";
import { NoStep } from "../run/NoStep";
import { useRunner, useStep, useWorkbench } from "../workbench/context";
import { Agents } from "./Agents";
import { FunctionView } from "./FunctionView";
import { Locations } from "./Locations";
import { useStateView } from "./store";
import "./state.css";
import "../ui/filter.css";

export function StatePanel() {
  const { projectId } = useWorkbench();
  const run = useRunner((state) => state.run?.id);
  const shown = useStateView((state) => state.shown);
  const { view, query = {} } = useStep();
  if (!run || !view) {
    return (
      <NoStep icon={Database} title="The state will appear here">
        Press Step or Run to see each location’s value, and what every agent is doing.
      </NoStep>
    );
  }
  return (
    <>
      <WatchList />
      <div className="state">
        <div className="state-values">
          {shown?.project === projectId ? (
            <FunctionView run={run} step={view.step} id={shown.id} />
          ) : (
            <Locations run={run} view={view} query={query} />
          )}
        </div>
        {view.agent_count > 0 && <Agents view={view} query={query} />}
      </div>
    </>
  );
}

export function StateTools() {
  return (
    <>
      <StateFilter />
      <AddWatch />
    </>
  );
}

function StateFilter() {
  const { steps } = useWorkbench();
  const hasRun = useRunner(({ run }) => run !== null);
  const [text, setText] = useState(steps.query.locations_containing ?? "");
  if (!hasRun) return null;

  function filter(containing: string) {
    setText(containing);
    useStateView.setState({ shown: null });
    steps.narrow({
      locations_containing: containing,
      locations_offset: 0,
      agents_containing: containing,
      agents_offset: 0,
    });
  }

  return (
    <label className="filter">
      <ListFilter aria-hidden />
      <input
        type="search"
        aria-label="Filter the state"
        placeholder="Filter"
        spellCheck={false}
        autoCapitalize="off"
        value={text}
        onChange={(event) => filter(event.target.value)}
      />
    </label>
  );
}
