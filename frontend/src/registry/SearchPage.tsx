import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { PackageSearch, Search } from "lucide-react";
import { useState } from "react";
import { Link, useSearchParams } from "wouter";
import { useTitle } from "../app/useTitle";
import { Button } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { count } from "../ui/format";
import { VisibilityBadge } from "./AudienceFields";
import { MODULES, type ModuleSummary, pageOf, searchModules } from "./api";

const ENTRIES_SHOWN = 6;

export function SearchPage() {
  useTitle("Modules");
  const [parameters, setParameters] = useSearchParams();
  const [text, setText] = useState(parameters.get("q") ?? "");
  const query = text.trim();
  const request = useInfiniteQuery({
    queryKey: [MODULES, "search", query],
    queryFn: ({ pageParam }) => searchModules(query, pageParam),
    initialPageParam: 0,
    getNextPageParam(last, pages) {
      const loaded = pages.flatMap(({ modules }) => modules).length;
      return last.modules.length > 0 && loaded < last.total ? loaded : null;
    },
    placeholderData: keepPreviousData,
  });
  const modules = request.data?.pages.flatMap((page) => page.modules);
  const total = request.data?.pages[0]?.total ?? 0;

  return (
    <>
      <div className="home-intro">
        <div>
          <h1>Modules</h1>
          <p className="muted">
            Services and libraries that any model can use with <code>fetch from</code> or{" "}
            <code>include</code>.
          </p>
        </div>
      </div>
      <search className="search-field module-search">
        <Search aria-hidden />
        <input
          className="field"
          type="search"
          aria-label="Search modules"
          placeholder="Search by name, description or entry"
          maxLength={200}
          value={text}
          onChange={({ target: { value } }) => {
            setText(value);
            setParameters(value ? { q: value } : {}, { replace: true });
          }}
        />
        <span className="muted" role="status">
          {modules && count(total, "module")}
        </span>
      </search>
      {!modules && <Pending what="the modules" request={request} />}
      {modules?.length === 0 && (
        <Empty icon={PackageSearch} title="No module fits">
          Try fewer words. To publish one, open its file in a project and look under Modules.
        </Empty>
      )}
      <ul className="cards" aria-label="Modules">
        {modules?.map((module) => (
          <Card key={module.name} module={module} query={query} />
        ))}
      </ul>
      {request.hasNextPage && <Button onClick={() => request.fetchNextPage()}>Show more</Button>}
    </>
  );
}

function Card({ module, query }: { module: ModuleSummary; query: string }) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const fits = (entry: string) => words.some((word) => entry.toLowerCase().includes(word));
  const entries = module.entries.toSorted((one, other) => Number(fits(other)) - Number(fits(one)));
  const more = entries.length - ENTRIES_SHOWN;
  return (
    <li className="card module-card">
      <div className="module-line">
        <Link href={pageOf(module.name)} className="card-title">
          {module.name}
        </Link>
        <span className="muted spacer">{module.version}</span>
        {module.deprecation && <span className="badge warning">Deprecated</span>}
        {module.is_library && <span className="badge">Library</span>}
        {module.visibility !== "public" && <VisibilityBadge visibility={module.visibility} />}
      </div>
      <p className="muted spacer">{module.description}</p>
      <p className="module-line">
        {entries.slice(0, ENTRIES_SHOWN).map((entry) => (
          <span key={entry} className={fits(entry) ? "badge accent" : "badge"}>
            {entry}
          </span>
        ))}
        {more > 0 && <span className="muted">and {more} more</span>}
      </p>
    </li>
  );
}
