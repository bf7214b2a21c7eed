import {
  ChevronDown,
  ChevronRight,
  Hourglass,
  Inbox,
  Lock,
  type LucideIcon,
  Moon,
  Pause,
  Play,
  Square,
  Timer,
} from "lucide-react";
import type { AgentRow, StepView, ViewQuery } from "../api/types";
import { PlaceLink } from "../run/PlaceLink";
import { formatNumber } from "../ui/format";
import type { Tone } from "../ui/Notice";
import { Prose } from "../ui/Prose";
import { VirtualTable } from "../ui/VirtualTable";
import { useWorkbench } from "../workbench/context";
import { useStateView } from "./store";

const LOOKS: Record<AgentRow["status"], { tone: Tone; icon: LucideIcon }> = {
  ready: { tone: "accent", icon: Play },
  idle: { tone: "neutral", icon: Moon },
  blocked: { tone: "warning", icon: Lock },
  waiting: { tone: "warning", icon: Hourglass },
  suspended: { tone: "neutral", icon: Pause },
  busy: { tone: "accent", icon: Timer },
  stopped: { tone: "neutral", icon: Square },
};

export function Agents({ view, query }: { view: StepView; query: ViewQuery }) {
  const { steps } = useWorkbench();
  const isShown = useStateView(({ showsAgents }) => showsAgents);
  const Chevron = isShown ? ChevronDown : ChevronRight;
  return (
    <div className="agents-section">
      <button
        type="button"
        className="agents-heading eyebrow"
        aria-expanded={isShown}
        onClick={() => useStateView.setState({ showsAgents: !isShown })}
      >
        <Chevron aria-hidden />
        Agents <span className="badge">{formatNumber(view.agent_count)}</span>
      </button>
      {isShown && (
        <VirtualTable
          key={query.agents_containing}
          label="Agents"
          className="agents"
          columns={["Agent", "Status", "Notes"]}
          names={view.agents.map(({ name }) => name)}
          headless
          count={view.agent_count}
          onWindow={(window) => steps.setWindow("agents", window)}
          row={(index) => {
            const agent = view.agents[index - (query.agents_offset ?? 0)];
            return agent && <Agent agent={agent} />;
          }}
        />
      )}
    </div>
  );
}

function Agent({ agent }: { agent: AgentRow }) {
  const { name, program, status, detail, place, moved, pending_requests: requests } = agent;
  const { tone, icon: Icon } = LOOKS[status];
  return (
    <tr>
      <th scope="row" className="code" title={`Runs ${program}`}>
        {name}
      </th>
      <td>
        <span className={`badge ${tone}`}>
          <Icon aria-hidden />
          {status}
        </span>{" "}
        {detail && <Prose text={detail} />}
        {requests.length > 0 && (
          <ul className="requests" aria-label="Pending requests">
            {requests.map((request, index) => (
              <li key={index}>
                <Inbox aria-hidden /> <code>{request}</code>
              </li>
            ))}
          </ul>
        )}
      </td>
      <td className="location-notes muted">
        {place ? <PlaceLink place={place} /> : moved && "moved"}
      </td>
    </tr>
  );
}
