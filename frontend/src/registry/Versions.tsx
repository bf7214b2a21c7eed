import { useQuery } from "@tanstack/react-query";
import { Ellipsis, PackageCheck, PackageX, TriangleAlert } from "lucide-react";
import { useState } from "react";
import { Link } from "wouter";
import { api, call } from "../api/client";
import { ask } from "../ui/ask";
import { Button, IconButton } from "../ui/Button";
import { Pending } from "../ui/Empty";
import { ago } from "../ui/format";
import { Menu, MenuItem } from "../ui/Menu";
import { toastFailure } from "../ui/toast";
import { askAgain, MODULES, type ModuleDetails, ofModule, pageOf, type VersionInfo } from "./api";
import { Differences } from "./Differences";

export function Versions({ module }: { module: ModuleDetails }) {
  return (
    <ul className="module-versions" aria-label="Versions">
      {module.versions.map((info, index) => (
        <Version
          key={info.version}
          module={module}
          info={info}
          before={module.versions[index + 1]}
        />
      ))}
    </ul>
  );
}

interface VersionProps {
  module: ModuleDetails;
  info: VersionInfo;
  before?: VersionInfo;
}

function Version({ module: { name, may_publish }, info, before }: VersionProps) {
  const [isOpen, setOpen] = useState(false);
  const address = `${name}@${info.version}`;
  return (
    <li>
      <div className="module-line">
        <Link href={pageOf(name, info.version)} className="link" title={`SHA-256 ${info.sha256}`}>
          <strong>{info.version}</strong>
        </Link>
        {info.is_yanked && <span className="badge danger">Yanked</span>}
        {info.deprecation && <span className="badge warning">Deprecated</span>}
        <span className="muted spacer">
          {info.publisher && `${ago(info.published_at)}, by ${info.publisher}`}
        </span>
        {before && (
          <Button small aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            Changes since {before.version}
          </Button>
        )}
        {may_publish && <Actions address={address} info={info} />}
      </div>
      {info.deprecation && <p className="muted">{info.deprecation}</p>}
      {isOpen && before && <Since address={address} since={before.version} />}
    </li>
  );
}

function Since({ address, since }: { address: string; since: string }) {
  const params = { ...ofModule(address), query: { since } };
  const request = useQuery({
    queryKey: [MODULES, "difference", address, since],
    queryFn: () => call(api.GET("/api/v1/modules/{scope}/{name}/difference", { params })),
    staleTime: Number.POSITIVE_INFINITY,
  });
  if (!request.data) return <Pending what="the changes" request={request} />;
  return <Differences {...request.data} />;
}

function Actions({ address, info }: { address: string; info: VersionInfo }) {
  async function change(body: { is_yanked?: boolean; deprecation?: string }) {
    await call(api.PATCH("/api/v1/modules/{scope}/{name}", { params: ofModule(address), body }));
    await askAgain();
  }
  const deprecate = () =>
    ask({
      title: `Deprecate ${address}`,
      description: "It goes on working, and its users see this. An empty message takes it back.",
      field: { label: "What to use instead", value: info.deprecation ?? "", optional: true },
      confirm: "Save",
      submit: (deprecation) => change({ deprecation }),
    });
  const yank = () =>
    ask({
      title: `Yank ${address}?`,
      description:
        "No address will lead to it. Projects that have locked it, and old runs, keep it.",
      confirm: "Yank",
      danger: true,
      submit: () => change({ is_yanked: true }),
    });
  return (
    <Menu trigger={<IconButton label={`Actions for ${info.version}`} icon={Ellipsis} />}>
      <MenuItem icon={TriangleAlert} onSelect={deprecate}>
        {info.deprecation ? "Change the deprecation…" : "Deprecate…"}
      </MenuItem>
      {info.is_yanked ? (
        <MenuItem
          icon={PackageCheck}
          onSelect={() => change({ is_yanked: false }).catch(toastFailure)}
        >
          Bring it back
        </MenuItem>
      ) : (
        <MenuItem icon={PackageX} danger onSelect={yank}>
          Yank…
        </MenuItem>
      )}
    </Menu>
  );
}
