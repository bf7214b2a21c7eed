import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Globe, Package, PackagePlus, RefreshCw, Search } from "lucide-react";
import { Link } from "wouter";
import { api, call, ofProject } from "../api/client";
import { IconButton } from "../ui/Button";
import { Prose } from "../ui/Prose";
import { useAnalyses, useProject, useWorkbench } from "../workbench/context";
import { type LockedModule, MODULES, pageOf, SEARCH_PAGE } from "./api";
import { LOCK_FILE, useModuleActions } from "./ModuleActions";
import "./parts.css";

type UsedModule = Pick<LockedModule, "address" | "version" | "module"> & Partial<LockedModule>;

/** Those in the lock, and those that the text names and the next run will lock. */
function useModules() {
  const { projectId } = useWorkbench();
  const hasLock = useProject().files.some(({ path }) => path === LOCK_FILE);
  const { analyses, revision } = useAnalyses((state) => state);
  const params = ofProject(projectId);
  const { data, error } = useQuery({
    queryKey: [MODULES, "locked", projectId, revision],
    queryFn: () => call(api.GET("/api/v1/projects/{project_id}/modules", { params })),
    enabled: hasLock,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const named = Object.values(analyses).flatMap(({ modules }) => Object.entries(modules));
  const all = new Map<string, UsedModule>();
  for (const [address, version] of named) {
    const module = address.includes("://") ? null : (address.split("@")[0] ?? null);
    all.set(address, { address, version, module });
  }
  for (const locked of (hasLock && data) || []) all.set(locked.address, locked);
  // Two addresses, such as `a/b` and `a/b@1`, may stand for one version.
  const distinct = new Map(
    [...all.values()].map((used) => [`${used.module ?? used.address} ${used.version}`, used]),
  );
  const modules = [...distinct.values()].sort((one, other) =>
    one.address.localeCompare(other.address),
  );
  return { modules, error: hasLock ? error : null };
}

export function ModulesSection() {
  const { modules, error } = useModules();
  const { publish, update } = useModuleActions();
  return (
    <section aria-labelledby="modules">
      <div className="sidebar-heading">
        <h2 id="modules" className="eyebrow spacer">
          Modules
        </h2>
        {update && <IconButton label="Update the modules" icon={RefreshCw} onClick={update} />}
        {publish && <IconButton label="Publish this file" icon={PackagePlus} onClick={publish} />}
        <Link
          href={SEARCH_PAGE}
          className="icon-button"
          aria-label="Search the modules"
          title="Search the modules"
        >
          <Search aria-hidden />
        </Link>
      </div>
      {error && <p className="sidebar-note">{error.message}</p>}
      {!error && modules.length === 0 && (
        <p className="sidebar-note">
          <Prose text={'Those that you fetch or import, such as `"std/queue@1"`, appear here.'} />
        </p>
      )}
      <ul>
        {modules.map((used) => (
          <Row key={used.address} used={used} />
        ))}
      </ul>
    </section>
  );
}

function Row({ used }: { used: UsedModule }) {
  const { address, version, module, newer, is_yanked, deprecation } = used;
  const name = module ?? address.replace(/^\w+:\/\/|@[^/]*$/g, "");
  const mark = is_yanked ? "yanked" : deprecation && "deprecated";
  const content = (
    <>
      {module ? <Package aria-hidden /> : <Globe aria-hidden />}
      <span className="spacer truncate">{name}</span> <span className="muted">{version}</span>
    </>
  );
  const props = { className: "sidebar-item", title: address };
  return (
    <li>
      <div className="sidebar-row">
        {module ? (
          <Link href={pageOf(module, version)} {...props}>
            {content}
          </Link>
        ) : /^https?:\/\//.test(address) ? (
          <a href={address} target="_blank" rel="noreferrer" {...props}>
            {content}
          </a>
        ) : (
          <span {...props}>{content}</span>
        )}
      </div>
      {(mark || newer) && (
        <p className="module-line module-marks">
          {mark && (
            <span className="badge warning" title={deprecation ?? undefined}>
              {mark}
            </span>
          )}
          {newer && <span className="badge accent">{newer} is available</span>}
        </p>
      )}
    </li>
  );
}
