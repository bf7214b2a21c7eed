import { ChevronDown, CircleAlert, Network } from "lucide-react";
import { useMemo } from "react";
import { Canvas } from "../diagrams/Canvas";
import type { Diagram } from "../diagrams/types";
import { Button } from "../ui/Button";
import { Empty } from "../ui/Empty";
import { count, formatNumber } from "../ui/format";
import { Menu, MenuCheck } from "../ui/Menu";
import { Prose } from "../ui/Prose";
import { useRunner, useStep, useWorkbench } from "../workbench/context";
import { isBusy, useExplorer } from "./Explorer";
import type { StateGraph } from "./types";

const MOST_LOCATIONS = 12;

function diagramOf({ locations, nodes, edges }: StateGraph): Diagram {
  const label = (values: string[]) =>
    values.length === 1
      ? `${values[0]}`
      : values.map((v, i) => `${locations[i]} = ${v}`).join("\n");
  return {
    id: "states",
    kind: "control",
    title: `States by ${locations.join(", ")}`,
    nodes: [
      { id: "start", kind: "start", label: "" },
      ...nodes.map(({ values }, index) => ({
        id: String(index),
        kind: "state" as const,
        label: label(values),
      })),
    ],
    edges: [
      ...nodes.flatMap(({ is_initial }, index) =>
        is_initial ? { id: `start-${index}`, source: "start", target: String(index) } : [],
      ),
      ...edges.map(({ source, target, labels }) => ({
        id: `${source}-${target}`,
        source: String(source),
        target: String(target),
        label: labels.join("\n"),
      })),
    ],
  };
}

function LocationPicker() {
  const { explorer } = useWorkbench();
  const offered = useExplorer(({ drawn }) => drawn?.locations) ?? [];
  const picked = useExplorer(({ exploration }) => exploration?.asked.project_on) ?? [];
  const toggle = (name: string, isOn: boolean) =>
    explorer.projectOn(isOn ? [...picked, name] : picked.filter((each) => each !== name));
  const trigger = (
    <Button small className="graph-picker">
      <span>{picked.length > 0 ? `By ${picked.join(", ")}` : "Pick locations"}</span>
      <ChevronDown aria-hidden />
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      {[...new Set([...offered, ...picked])].map((name) => (
        <MenuCheck
          key={name}
          checked={picked.includes(name)}
          disabled={!picked.includes(name) && picked.length >= MOST_LOCATIONS}
          onChange={(isOn) => toggle(name, isOn)}
        >
          {name}
        </MenuCheck>
      ))}
    </Menu>
  );
}

export default function GraphPanel() {
  const graph = useExplorer(({ drawn }) => drawn?.graph);
  const exploration = useExplorer((state) => state.exploration);
  const busy = useExplorer(isBusy);
  const isAsked = Boolean(exploration?.asked.project_on?.length);
  const problem = exploration?.failure ?? (isAsked && !graph && exploration?.result?.finding);
  const states = exploration?.progress?.distinct_states ?? 0;
  const isPartial = exploration?.result && !exploration.result.never_fired;
  return (
    <>
      <div className="panel-bar graph-bar">
        <LocationPicker />
        <span role="status">
          {busy && `Exploring again: ${count(states, "state")}…`}
          {!busy && graph && graph.nodes_left_out > 0
            ? `${formatNumber(graph.nodes_left_out)} further nodes are left out.`
            : graph && isPartial && "Only as far as the search went."}
        </span>
      </div>
      {problem && !busy ? (
        <Empty icon={CircleAlert} title="The states cannot be drawn">
          <Prose text={problem.message} />
        </Empty>
      ) : graph ? (
        <Drawing graph={graph} path={exploration?.path} />
      ) : (
        <Empty icon={Network} title="The state graph will appear here">
          Pick a few locations. All states that agree on them are drawn as one.
        </Empty>
      )}
    </>
  );
}

function Drawing({ graph: latest, path }: { graph: StateGraph; path?: string }) {
  // Asking the server again gives an equal graph, which must not be laid out again.
  const identity = JSON.stringify(latest);
  const graph: StateGraph = useMemo(() => JSON.parse(identity), [identity]);
  const diagram = useMemo(() => diagramOf(graph), [graph]);
  const isOfFile = useRunner(({ run }) => run?.path === path);
  const { view } = useStep();
  const values = new Map(view?.locations.map(({ location, value }) => [location, value]));
  const isWhole = isOfFile && view && view.locations.length === view.location_count;
  const here = graph.nodes.findIndex((node) =>
    graph.locations.every((name, i) => node.values[i] === (values.get(name) ?? "undef")),
  );
  const present = isWhole ? here : -1;
  const lights = useMemo(
    () => ({ marks: { present: present < 0 ? {} : { [present]: [] } } }),
    [present],
  );
  return (
    <Canvas diagram={diagram} identity={identity} lights={lights} exports={[]} onPick={() => {}} />
  );
}
