import { Check, ChevronDown } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import { useCommands } from "../commands/registry";
import { useWorkbench } from "../workbench/context";
import { useDiagrams } from "./Diagrams";
import type { DiagramChoice } from "./types";
import "./diagrams.css";

export function DiagramChooser() {
  const { diagrams } = useWorkbench();
  const choices = useDiagrams((state) => state.choices);
  useCommands(
    choices.map(({ id, title }) => ({
      title: `Diagram: ${title}`,
      group: "Diagram",
      run: () => diagrams.choose(id),
    })),
  );
  return <DiagramMenu />;
}

export function DiagramMenu() {
  const { diagrams } = useWorkbench();
  const choices = useDiagrams((state) => state.choices);
  const shown = useDiagrams((state) => state.picture?.diagram);
  if (choices.length === 0) return null;

  const item = ({ id, title }: DiagramChoice) => (
    <DropdownMenu.RadioItem key={id} className="menu-item" value={id}>
      <span className="spacer">{title}</span>
      <DropdownMenu.ItemIndicator asChild>
        <Check aria-hidden />
      </DropdownMenu.ItemIndicator>
    </DropdownMenu.RadioItem>
  );
  const others = choices.filter(({ is_suggested }) => !is_suggested);
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger className="diagram-chooser" title={shown?.title}>
        <span>{shown?.title ?? "Pick a location"}</span>
        <ChevronDown aria-hidden />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          className="menu long-menu"
          align="end"
          sideOffset={4}
          collisionPadding={8}
        >
          <DropdownMenu.RadioGroup value={shown?.id} onValueChange={(id) => diagrams.choose(id)}>
            {choices.filter(({ is_suggested }) => is_suggested).map(item)}
            {others.length > 0 && (
              <DropdownMenu.Label className="menu-heading">Other locations</DropdownMenu.Label>
            )}
            {others.map(item)}
          </DropdownMenu.RadioGroup>
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
