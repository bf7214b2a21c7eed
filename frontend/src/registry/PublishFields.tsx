import { useId } from "react";
import { isModel } from "../files/kinds";
import { count } from "../ui/format";
import { useProject } from "../workbench/context";
import { AudienceFields } from "./AudienceFields";
import type { Audience } from "./api";

const LICENCES = ["MIT", "Apache-2.0", "BSD-3-Clause", "CC-BY-4.0", "GPL-3.0-only", "Proprietary"];

export interface Labels {
  /** Empty for the one that the changes call for. */
  version: string;
  description: string;
  licence: string;
  readme: string;
  audience: Audience;
}

interface PublishFieldsProps {
  name: string;
  onName: (name: string) => void;
  scopes: string[];
  latest?: string;
  labels: Labels;
  onLabels: (change: Partial<Labels>) => void;
  files: string[];
  also: string[];
  onAlso: (paths: string[]) => void;
}

export function PublishFields({ name, onName, labels, onLabels, ...props }: PublishFieldsProps) {
  const [scope = "", ownName = ""] = name.split(/\/(.*)/);
  const licences = useId();
  const bound = (label: Exclude<keyof Labels, "audience">) => ({
    className: "field",
    value: labels[label],
    onChange: ({ target }: { target: { value: string } }) => onLabels({ [label]: target.value }),
  });
  return (
    <>
      <div className="module-fields">
        <label>
          Scope
          <select
            className="field"
            value={scope}
            onChange={({ target }) => onName(`${target.value}/${ownName}`)}
          >
            {[...new Set([...props.scopes, scope])].map((each) => (
              <option key={each}>{each}</option>
            ))}
          </select>
        </label>
        <label>
          Name
          <input
            className="field"
            required
            maxLength={64}
            spellCheck={false}
            autoCapitalize="off"
            value={ownName}
            onChange={({ target }) => onName(`${scope}/${target.value}`)}
          />
        </label>
        <label>
          Version
          <input
            {...bound("version")}
            placeholder={props.latest ? `Next after ${props.latest}` : "1.0.0"}
          />
        </label>
      </div>
      <div className="module-fields wide-first">
        <label>
          Description
          <input
            {...bound("description")}
            required
            maxLength={300}
            placeholder="Required: one line"
          />
        </label>
        <label>
          Licence
          <input
            {...bound("licence")}
            required
            maxLength={300}
            list={licences}
            placeholder="Required"
          />
        </label>
        <datalist id={licences}>
          {LICENCES.map((each) => (
            <option key={each} value={each} />
          ))}
        </datalist>
      </div>
      <label>
        README
        <textarea {...bound("readme")} rows={4} placeholder="In Markdown" />
      </label>
      <AudienceFields
        name={name}
        value={labels.audience}
        onChange={(audience) => onLabels({ audience })}
      />
      <FurtherFiles {...props} />
    </>
  );
}

function FurtherFiles({
  files,
  also,
  onAlso,
}: Pick<PublishFieldsProps, "files" | "also" | "onAlso">) {
  const paths = useProject()
    .files.map(({ path }) => path)
    .filter(isModel);
  const toggle = (path: string) =>
    onAlso(also.includes(path) ? also.filter((each) => each !== path) : [...also, path]);
  return (
    <details className="further-files">
      <summary>
        {count(files.length, "file")}: <span className="muted">{files.join(", ")}</span>
      </summary>
      <fieldset className="module-options">
        <legend className="muted">Add any that it fetches by a computed path.</legend>
        {paths
          .filter((path) => also.includes(path) || !files.includes(path))
          .map((path) => (
            <label key={path}>
              <input type="checkbox" checked={also.includes(path)} onChange={() => toggle(path)} />
              {path}
            </label>
          ))}
      </fieldset>
    </details>
  );
}
