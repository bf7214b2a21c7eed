import { Search } from "lucide-react";
import { type FormEvent, useCallback, useEffect, useRef, useState } from "react";
import { Link, useLocation, useSearch } from "wouter";
import { navigate, useLocationProperty } from "wouter/use-browser-location";
import { PageBar } from "../app/PageBar";
import { useTitle } from "../app/useTitle";
import { useCommands } from "../commands/registry";
import { Prose } from "../ui/Prose";
import { Article } from "./Article";
import { MANUAL } from "./addresses";
import { PAGES, type Page } from "./pages";
import { addressOfHit, Results } from "./Results";
import { search, wordsOf } from "./search";
import type { Snippet } from "./snippet";
import { TryIt } from "./TryIt";
import "../home/home.css";
import "../workbench/workbench.css";
import "./manual.css";

const plainTitle = ({ title }: Page) => title.replaceAll("`", "");

/** Anyone who can reach the server may read it. */
export default function ManualPage() {
  const path = useLocation()[0].replace(/\/$/, "");
  const page = PAGES.find(({ address }) => address === path);
  const query = new URLSearchParams(useSearch()).get("q") ?? "";
  const words = wordsOf(query);
  useTitle([page && plainTitle(page), "Manual"].filter(Boolean).join(" · "));
  useCommands(
    PAGES.map((each) => ({
      title: plainTitle(each),
      group: "Manual",
      run: () => navigate(each.address),
    })),
  );
  return (
    <div className="home manual">
      <PageBar
        crumb={
          <Link href={MANUAL} className="crumb-link">
            Manual
          </Link>
        }
      />
      <div className="manual-columns">
        <nav aria-label="Pages of the manual">
          <SearchField path={path} query={query} />
          <Contents current={page} />
        </nav>
        <main className="article">
          {words.length > 0 ? (
            <Results hits={search(PAGES, words)} words={words} />
          ) : page ? (
            <Reading page={page} />
          ) : (
            <Front isLost={path !== MANUAL} />
          )}
        </main>
      </div>
    </div>
  );
}

/** The words are kept in the address, so that Back returns from a hit to the results. */
function SearchField({ path, query }: { path: string; query: string }) {
  const field = useRef<HTMLInputElement>(null);
  const [text, setText] = useState(query);
  useEffect(() => setText(query), [query]);
  useEffect(() => void (location.pathname === MANUAL && field.current?.focus()), []);
  useCommands([
    { title: "Search the manual", group: "Manual", run: () => field.current?.select() },
  ]);

  function change(q: string) {
    setText(q);
    navigate(q ? `${path}?${new URLSearchParams({ q })}` : path, { replace: query !== "" });
    scrollTo(0, 0);
  }

  function openBest(event: FormEvent) {
    event.preventDefault();
    const [best] = text.trim() ? search(PAGES, wordsOf(text)) : [];
    if (!best) return;
    field.current?.blur();
    navigate(addressOfHit(best));
  }

  return (
    <search>
      <form className="search-field" onSubmit={openBest}>
        <Search aria-hidden />
        <input
          ref={field}
          className="field"
          type="search"
          aria-label="Search the manual"
          placeholder="Search the manual"
          spellCheck={false}
          autoCapitalize="off"
          value={text}
          onChange={({ target }) => change(target.value)}
        />
      </form>
    </search>
  );
}

function Contents({ current }: { current?: Page }) {
  return (
    <ul className="manual-contents wide-only">
      {PAGES.map((page) => (
        <li key={page.path} className={page.isPart ? "part" : undefined}>
          <Link
            href={page.address}
            className="choice"
            aria-current={page === current ? "page" : undefined}
          >
            {plainTitle(page)}
          </Link>
        </li>
      ))}
    </ul>
  );
}

function Front({ isLost }: { isLost: boolean }) {
  return (
    <>
      <h1>{isLost ? "The manual has no such page" : "The manual"}</h1>
      <p>
        New to Abstract State Machines? Start with the tutorial on{" "}
        <Link href="/">the home page</Link>.
      </p>
      <ul className="manual-list manual-topics">
        {PAGES.filter((page) => !page.isPart).map((page) => (
          <li key={page.path}>
            <Link href={page.address}>{plainTitle(page)}</Link>
            <p className="muted">
              <Prose text={page.topic} />
            </p>
          </li>
        ))}
      </ul>
    </>
  );
}

function Reading({ page }: { page: Page }) {
  const hash = useLocationProperty(() => location.hash);
  const tools = useCallback((snippet: Snippet) => <TryIt snippet={snippet} page={page} />, [page]);
  useEffect(() => {
    const section = page.sections.find(({ anchor }) => `#${encodeURI(anchor)}` === hash);
    const heading = document.getElementById((section ?? page.sections[0])?.anchor ?? "");
    if (section) heading?.scrollIntoView();
    else scrollTo(0, 0);
    // Not while the search field is being emptied.
    if (!document.activeElement?.matches("input")) heading?.focus({ preventScroll: true });
  }, [page, hash]);
  const next = PAGES[PAGES.indexOf(page) + 1];
  return (
    <>
      <Article path={page.path} text={page.text} tools={tools} />
      {next && (
        <p className="manual-next">
          Next: <Link href={next.address}>{plainTitle(next)}</Link>
        </p>
      )}
    </>
  );
}
