import { type LucideIcon, Trash2, Undo2 } from "lucide-react";
import { ask } from "../ui/ask";
import { Button, IconButton } from "../ui/Button";
import { Entry } from "../ui/Entry";
import { ago, onDay } from "../ui/format";
import { toastFailure } from "../ui/toast";

interface BinEntryProps {
  icon: LucideIcon;
  name: string;
  item: { deleted_at: string; kept_until: string; deleted_by?: string };
  restore: () => Promise<unknown>;
  /** Only for an owner. */
  destroy?: () => Promise<unknown>;
}

export function BinEntry({ icon, name, item, restore, destroy }: BinEntryProps) {
  const by = item.deleted_by ? ` by ${item.deleted_by}` : "";
  const detail = `Deleted ${ago(item.deleted_at)}${by} · Kept until ${onDay(item.kept_until)}`;
  const question = { title: `Delete “${name}” for good?`, description: "This cannot be undone." };
  return (
    <Entry mark={icon} title={name} detail={detail}>
      <Button
        small
        icon={Undo2}
        aria-label={`Restore ${name}`}
        onClick={() => restore().catch(toastFailure)}
      >
        Restore
      </Button>
      {destroy && (
        <IconButton
          label={`Delete ${name} for good`}
          icon={Trash2}
          onClick={() => ask({ ...question, confirm: "Delete", danger: true, submit: destroy })}
        />
      )}
    </Entry>
  );
}
