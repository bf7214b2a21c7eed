import { VirtualTable } from "../ui/VirtualTable";
import { useWorkbench } from "../workbench/context";
import { visit } from "./actions";
import type { Use } from "./consult";
import "./language.css";

const VERBS = {
  declaration: "declares",
  write: "writes",
  read: "reads",
  call: "calls",
  mention: "names",
};

interface UseListProps {
  label: string;
  uses: Use[];
  /** The texts of files outside the project. */
  foreign: Record<string, string>;
  /** The open texts that the places refer to. */
  originals: Record<string, string>;
}

export function UseList({ label, uses, foreign, originals }: UseListProps) {
  const workbench = useWorkbench();
  const hasRoles = uses.some(({ roles }) => roles.length > 0);

  function row(index: number) {
    const { place, roles, excerpt } = uses[index] as Use;
    const [before, found, after] = excerpt;
    const go = () => visit(workbench, place, foreign, originals[place.file]);
    return (
      <tr>
        {hasRoles && (
          <td className="truncate">
            {place.rule}{" "}
            <span className="muted">{roles.map((role) => VERBS[role]).join(", ")}</span>
          </td>
        )}
        <td>
          <button type="button" className="use-excerpt code truncate" onClick={go}>
            {before}
            <mark>{found}</mark>
            {after}
          </button>
        </td>
        <td className="muted truncate" title={place.file}>
          {place.file}:{place.line}
        </td>
      </tr>
    );
  }

  return (
    <VirtualTable
      label={label}
      className={hasRoles ? "uses has-roles" : "uses"}
      columns={[...(hasRoles ? ["Use"] : []), "Text", "Place"]}
      headless
      count={uses.length}
      row={row}
    />
  );
}
