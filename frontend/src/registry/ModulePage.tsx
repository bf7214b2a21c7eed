import { useQuery } from "@tanstack/react-query";
import { BookOpen, History, PackageX, TriangleAlert } from "lucide-react";
import { Tabs } from "radix-ui";
import { lazy, type ReactNode, Suspense, useState } from "react";
import { Link, useSearchParams } from "wouter";
import { ApiFailure } from "../api/client";
import type { Me } from "../api/types";
import { useTitle } from "../app/useTitle";
import { Empty, Pending } from "../ui/Empty";
import { Notice } from "../ui/Notice";
import { Prose } from "../ui/Prose";
import { type ModuleDetails, moduleQuery, pageOf, SEARCH_PAGE } from "./api";
import { Code } from "./Code";
import { Facts } from "./Facts";
import { Readme } from "./Readme";
import { Versions } from "./Versions";

const ModuleDiagram = lazy(() => import("./ModuleDiagram"));

interface ModulePageProps {
  address: string;
  /** The path of a file to show. */
  file?: string;
  me: Me | null;
}

export function ModulePage({ address, file, me }: ModulePageProps) {
  useTitle(address);
  const request = useQuery(moduleQuery(address));
  const [parameters, setParameters] = useSearchParams();
  const { data: module, error } = request;
  if (!module) {
    return (
      <>
        <h1 className="visually-hidden">{address}</h1>
        {error instanceof ApiFailure && error.code === "not-found" ? (
          <Missing reason={error.message + (me ? "" : " If it is private, sign in first.")} />
        ) : (
          <Pending what="the module" request={request} />
        )}
      </>
    );
  }

  const { name, shown } = module;
  const offer = module.is_library ? "Declarations" : "Entries";
  const tabs: Record<string, ReactNode> = {
    README: module.readme.trim() ? (
      <Readme text={module.readme} />
    ) : (
      <Empty icon={BookOpen} title="This version has no README">
        Its entries and its source tell what it does.
      </Empty>
    ),
    [offer]: (
      <Code label="Entries" path="entries.lip" text={module.entries.join("\n") || "// None"} />
    ),
    Diagram: (
      <Suspense>
        <ModuleDiagram address={`${name}@${shown.version}`} />
      </Suspense>
    ),
    Source: <Source module={module} wanted={file} />,
    Versions: <Versions module={module} />,
  };
  const asked =
    parameters.get("tab") ?? (file ? "Source" : module.readme.trim() ? "README" : offer);
  return (
    <>
      <div className="home-intro">
        <div>
          <h1>
            {name} <span className="muted module-version">{shown.version}</span>
          </h1>
          <p className="muted">{module.description}</p>
        </div>
      </div>
      <Warnings module={module} />
      <div className="module-body">
        <Facts module={module} me={me} />
        <Tabs.Root
          key={shown.sha256}
          className="boxed module-tabs"
          value={Object.hasOwn(tabs, asked) ? asked : "README"}
          onValueChange={(tab) => setParameters({ tab }, { replace: true })}
        >
          <div className="tab-bar">
            <Tabs.List className="tabs" aria-label="About the module">
              {Object.keys(tabs).map((title) => (
                <Tabs.Trigger key={title} className="tab" value={title}>
                  {title}
                </Tabs.Trigger>
              ))}
            </Tabs.List>
          </div>
          {Object.entries(tabs).map(([title, content]) => (
            <Tabs.Content key={title} className="module-tab" value={title}>
              {content}
            </Tabs.Content>
          ))}
        </Tabs.Root>
      </div>
    </>
  );
}

function Missing({ reason }: { reason: string }) {
  const search = (
    <Link href={SEARCH_PAGE} className="button">
      Search the modules
    </Link>
  );
  return (
    <Empty icon={PackageX} title="This module is not here" action={search}>
      <Prose text={reason} />
    </Empty>
  );
}

function Warnings({ module: { name, shown, versions } }: { module: ModuleDetails }) {
  const latest = versions.find(({ is_yanked, version }) => !is_yanked && !version.includes("-"));
  const isOld =
    latest &&
    versions.findIndex(({ sha256 }) => sha256 === shown.sha256) > versions.indexOf(latest);
  return (
    <>
      {shown.is_yanked && (
        <Notice label="Yanked" tone="danger" icon={PackageX}>
          This version has been yanked. Only projects that have locked it can still fetch it.
        </Notice>
      )}
      {shown.deprecation && (
        <Notice label="Deprecated" tone="warning" icon={TriangleAlert}>
          Deprecated: {shown.deprecation}
        </Notice>
      )}
      {isOld && (
        <Notice label="Older version" tone="neutral" icon={History}>
          This is not the latest version.{" "}
          <Link href={pageOf(name)} className="link in-text">
            Go to {latest.version}
          </Link>
        </Notice>
      )}
    </>
  );
}

function Source({ module: { files, main }, wanted }: { module: ModuleDetails; wanted?: string }) {
  const [path, setPath] = useState(wanted && Object.hasOwn(files, wanted) ? wanted : main);
  const paths = [main, ...Object.keys(files).filter((each) => each !== main)];
  return (
    <>
      <div className="module-line">
        {paths.map((each) => (
          <button
            key={each}
            type="button"
            className="choice module-choice code"
            aria-pressed={each === path}
            onClick={() => setPath(each)}
          >
            {each}
          </button>
        ))}
      </div>
      <Code label={`Source of ${path}`} path={path} text={files[path] ?? ""} numbered />
    </>
  );
}
