import { CaseSensitive, CircleAlert, Regex, Search, SearchX, WholeWord, X } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { useNewest } from "../api/newest";
import { IconButton } from "../ui/Button";
import { Empty } from "../ui/Empty";
import { count } from "../ui/format";
import { useAnalyses, useProject, useWorkbench } from "../workbench/context";
import { consult, openTexts } from "./consult";
import { useLanguage } from "./controls";
import { UseList } from "./UseList";

const OPTIONS = [
  { name: "match_case", label: "Match case", icon: CaseSensitive },
  { name: "whole_word", label: "Whole words", icon: WholeWord },
  { name: "is_regex", label: "Regular expression", icon: Regex },
] as const;

export function SearchPanel() {
  const { connection, language } = useWorkbench();
  const { query, opened } = useLanguage(({ search }) => search) ?? { query: "", opened: 0 };
  const [options, setOptions] = useState({ match_case: false, whole_word: false, is_regex: false });
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (opened > 0) field.current?.select();
    field.current?.focus();
  }, [opened]);

  // The search follows the texts as often as they are checked.
  const version = [useAnalyses(({ revision }) => revision), useProject().files.map((f) => f.path)];
  const { loaded, error } = useNewest(
    async ({ query, options }) => {
      if (!query) return null;
      const originals = openTexts(connection);
      return { originals, ...(await consult(connection, { type: "search", query, ...options })) };
    },
    { query, options, version },
  );
  const found = query ? loaded?.result : null;
  const files = new Set(found?.uses.map(({ place }) => place.file)).size;

  function results() {
    if (error) return <Empty icon={CircleAlert} title={error.message} />;
    if (!found) return <Empty icon={Search} title="Type to search every file of the project" />;
    if (files === 0) return <Empty icon={SearchX} title="No file has that text" />;
    return <UseList label="Found" uses={found.uses} foreign={{}} originals={found.originals} />;
  }

  return (
    <div className="pane">
      <search className="panel-bar finding-bar">
        <input
          ref={field}
          className="field"
          aria-label="Text to find"
          placeholder="Text to find"
          value={query}
          maxLength={500}
          spellCheck={false}
          autoCapitalize="off"
          onChange={({ target }) => language.setState({ search: { query: target.value, opened } })}
        />
        {OPTIONS.map(({ name, label, icon }) => (
          <IconButton
            key={name}
            label={label}
            icon={icon}
            aria-pressed={options[name]}
            onClick={() => setOptions({ ...options, [name]: !options[name] })}
          />
        ))}
        <span className="spacer muted truncate" role="status" aria-label="Found">
          {found &&
            files > 0 &&
            `${found.is_cut ? "The first " : ""}${count(found.uses.length, "place")} in ${count(files, "file")}`}
        </span>
        <IconButton
          label="Close the search"
          icon={X}
          onClick={() => language.setState({ search: null })}
        />
      </search>
      {results()}
    </div>
  );
}
