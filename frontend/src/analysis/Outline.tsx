import { useCommands } from "../commands/registry";
import { isModel } from "../files/kinds";
import { useAnalyses, useOpenFile, useWorkbench } from "../workbench/context";

export function Outline() {
  const { editors } = useWorkbench();
  const file = useOpenFile();
  const outline = useAnalyses(({ analyses }) => file && analyses[file.id]?.outline);
  useCommands(
    (outline ?? []).map(({ name, kind, place }) => ({
      title: `${kind} ${name}`,
      group: "Go to a declaration",
      run: () => editors.reveal(place),
    })),
  );
  if (!file || !isModel(file.path)) return null;
  return (
    <section aria-labelledby="outline">
      <div className="sidebar-heading">
        <h2 id="outline" className="eyebrow">
          Outline
        </h2>
      </div>
      {outline?.length === 0 && (
        <p className="sidebar-note">The rules and functions that you declare will appear here.</p>
      )}
      <ul>
        {outline?.map(({ name, kind, place, depth }) => (
          <li key={`${name} ${place.line} ${place.column}`} className="sidebar-row">
            <button type="button" className="sidebar-item" onClick={() => editors.reveal(place)}>
              <span className="spacer truncate" title={name} style={{ paddingLeft: 12 * depth }}>
                {name}
              </span>{" "}
              <span className="muted">{kind}</span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
