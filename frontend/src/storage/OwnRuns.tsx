import { Section } from "../accounts/parts";
import { usePeopleQuery } from "../accounts/requests";
import { api, call } from "../api/client";
import { Button } from "../ui/Button";
import { Pending } from "../ui/Empty";
import { formatNumber } from "../ui/format";
import { askToClear, retention } from "./clearing";
import { formatBytes, Meter } from "./Meter";

const clear = () =>
  askToClear("Delete your runs in all projects?", () => api.DELETE("/api/v1/account/runs"));

export function OwnRuns() {
  const request = usePeopleQuery(["quota"], () => call(api.GET("/api/v1/account/runs")));
  const quota = request.data;
  if (!quota) return <Pending what="your runs" request={request} />;
  const shares = [
    ["Runs", quota.runs, quota.most_runs, formatNumber],
    ["Room", quota.bytes, quota.most_bytes, formatBytes],
  ] as const;
  const about = `Those that you have started, in any project. ${retention(quota.kept_days)}`;
  return (
    <Section title="Stored runs" about={about}>
      <ul className="storage-shares">
        {shares.map(([title, used, most, format]) => (
          <li key={title}>
            <span>{title}</span>
            <Meter label={title} value={used} most={most} isQuota />
            <span>
              {format(used)} of {format(most)}
            </span>
          </li>
        ))}
      </ul>
      {quota.runs > 0 && (
        <div className="form-buttons">
          <Button onClick={clear}>Delete runs…</Button>
        </div>
      )}
    </Section>
  );
}
