import { Command as List } from "cmdk";
import { Search } from "lucide-react";
import { Dialog } from "radix-ui";
import { useRef, useState } from "react";
import { useFocusReturn } from "../ui/useFocusReturn";
import { spellKey } from "./keys";
import { allCommands, type Command, runCommand, usePalette } from "./registry";

const FIRST_GROUPS = ["Run", "Files", "Projects"];
const MOST_IN_A_GROUP = 50;

const close = () => usePalette.setState({ open: false });

function matching(commands: Command[], search: string) {
  const words = search.toLowerCase().split(/\s+/);
  const holdsAll = (text: string) => words.every((word) => text.toLowerCase().includes(word));
  const byTitle = commands.filter(({ title }) => holdsAll(title));
  return byTitle.length > 0 ? byTitle : commands.filter((c) => holdsAll(`${c.group} ${c.title}`));
}

export function Palette() {
  const [commands] = useState(() => allCommands().filter(({ disabled }) => !disabled));
  const [search, setSearch] = useState("");
  const chosen = useRef<Command>(null);
  const returnFocus = useFocusReturn();
  const found = matching(commands, search);
  const groups = [...new Set([...FIRST_GROUPS, ...found.map(({ group }) => group)])]
    .map((name) => ({ name, members: found.filter(({ group }) => group === name) }))
    .filter(({ members }) => members.length > 0);

  // The command runs once the dialog has let go of the focus, so that it can take it.
  function afterClosing(event: Event) {
    returnFocus(event);
    if (chosen.current) void runCommand(chosen.current);
  }

  return (
    <Dialog.Root open onOpenChange={close}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content
          className="dialog palette"
          aria-describedby={undefined}
          onCloseAutoFocus={afterClosing}
        >
          <Dialog.Title className="visually-hidden">Commands</Dialog.Title>
          <List label="Search or run a command" shouldFilter={false} vimBindings={false} loop>
            <div className="palette-search">
              <Search aria-hidden />
              <List.Input
                placeholder="Search or run a command"
                value={search}
                onValueChange={setSearch}
              />
            </div>
            {groups.length === 0 && (
              <p className="empty" role="status">
                Nothing has that name. Try fewer words.
              </p>
            )}
            <List.List label="Commands" hidden={groups.length === 0}>
              {groups.map(({ name, members }) => (
                <List.Group key={name} heading={<span className="eyebrow">{name}</span>}>
                  {members.slice(0, MOST_IN_A_GROUP).map((command) => (
                    <List.Item
                      key={commands.indexOf(command)}
                      value={String(commands.indexOf(command))}
                      className="menu-item"
                      onSelect={() => {
                        chosen.current = command;
                        close();
                      }}
                    >
                      <span className="spacer truncate">{command.title}</span>
                      {command.key && <kbd>{spellKey(command.key)}</kbd>}
                    </List.Item>
                  ))}
                </List.Group>
              ))}
            </List.List>
          </List>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
