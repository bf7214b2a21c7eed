import { SearchX, X } from "lucide-react";
import { Button, IconButton } from "../ui/Button";
import { Empty } from "../ui/Empty";
import { useWorkbench } from "../workbench/context";
import { useLanguage } from "./controls";
import { UseList } from "./UseList";

const FILTERS = [
  { role: "all", title: "All" },
  { role: "write", title: "Writers" },
  { role: "read", title: "Readers" },
] as const;

export function ReferencesPanel() {
  const { language } = useWorkbench();
  const references = useLanguage((state) => state.references);
  const chosen = useLanguage((state) => state.role);
  if (!references) return null;
  const { name, kind, uses, texts, is_cut } = references.uses;
  const having = (role: typeof chosen) =>
    role === "all" ? uses : uses.filter(({ roles }) => roles.includes(role));
  const shown = having(chosen);
  return (
    <div className="pane">
      <div className="panel-bar finding-bar">
        <span className="truncate">
          <code>{name}</code> <span className="muted">{kind}</span>
        </span>
        {FILTERS.map(({ role, title }) => (
          <Button
            key={role}
            small
            aria-pressed={role === chosen}
            onClick={() => language.setState({ role })}
          >
            {title} <span className="muted">{having(role).length}</span>
          </Button>
        ))}
        <span className="spacer muted truncate">{is_cut && "These are only the first."}</span>
        <IconButton
          label="Close the references"
          icon={X}
          onClick={() => language.setState({ references: null })}
        />
      </div>
      {shown.length > 0 ? (
        <UseList label="References" uses={shown} foreign={texts} originals={references.originals} />
      ) : (
        <Empty icon={SearchX} title={`Nothing ${chosen}s ${name}`} />
      )}
    </div>
  );
}
