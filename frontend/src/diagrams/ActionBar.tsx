import { Check } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import type { Ref } from "react";
import { runCommand } from "../commands/registry";
import { Button, IconButton } from "../ui/Button";
import type { Action } from "./actions";

export const perform = (run: () => unknown) => void runCommand({ title: "", group: "", run });

export function ActionButton({
  action: { title, icon, isTerse, run, options },
}: {
  action: Action;
}) {
  const onClick = run && (() => perform(run));
  if (isTerse) return <IconButton label={title} icon={icon} onClick={onClick} />;
  const button = (
    <Button small icon={icon} onClick={onClick}>
      {title}
    </Button>
  );
  if (!options) return button;
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{button}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content className="menu long-menu" sideOffset={4} collisionPadding={8}>
          {options.map(({ label, isCurrent, run }, index) => (
            <DropdownMenu.Item key={index} className="menu-item" onSelect={() => perform(run)}>
              <span className="spacer">{label}</span>
              {isCurrent && <Check aria-label="now" />}
            </DropdownMenu.Item>
          ))}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

interface ActionBarProps {
  subject: string;
  actions: Action[];
  ref: Ref<HTMLFieldSetElement>;
}

/** What can be done to the node or the transition that was clicked. */
export function ActionBar({ subject, actions, ref }: ActionBarProps) {
  return (
    <fieldset ref={ref} className="diagram-actions" aria-label={`Actions for ${subject}`}>
      {actions.map((action) => (
        <ActionButton key={action.title} action={action} />
      ))}
    </fieldset>
  );
}
