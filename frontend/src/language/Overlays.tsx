import { EditorState } from "@codemirror/state";
import { drawSelection, EditorView, lineNumbers } from "@codemirror/view";
import { DropdownMenu } from "radix-ui";
import { useCallback } from "react";
import { spellKey } from "../commands/keys";
import { runCommand } from "../commands/registry";
import { rangeOf } from "../editor/positions";
import { reader } from "../editor/reader";
import { Prose } from "../ui/Prose";
import { Sheet } from "../ui/Sheet";
import { useWorkbench } from "../workbench/context";
import { useLanguage } from "./controls";
import type { LanguageState } from "./state";
import "./language.css";

export function Overlays() {
  const menu = useLanguage((state) => state.menu);
  const peek = useLanguage((state) => state.peek);
  return (
    <>
      {menu && <MenuAtPoint {...menu} />}
      {peek && <Peek {...peek} />}
    </>
  );
}

function MenuAtPoint({ label, x, y, entries }: NonNullable<LanguageState["menu"]>) {
  const { language, editors } = useWorkbench();
  function close() {
    language.setState({ menu: null });
    editors.view?.focus();
  }
  return (
    <DropdownMenu.Root open modal={false} onOpenChange={close}>
      <DropdownMenu.Trigger asChild>
        <button
          type="button"
          className="menu-point"
          style={{ left: x, top: y }}
          tabIndex={-1}
          aria-label={label}
        />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          className="menu language-menu"
          align="start"
          sideOffset={4}
          collisionPadding={8}
          loop
          onCloseAutoFocus={(event) => event.preventDefault()}
        >
          {entries.map(({ title, key, icon: Icon, run }, index) => (
            <DropdownMenu.Item
              key={index}
              className="menu-item"
              onSelect={() => void runCommand({ title, group: label, run })}
            >
              {Icon && <Icon aria-hidden />}
              <span className="spacer truncate">
                <Prose text={title} />
              </span>
              {key && <kbd className="wide-only">{spellKey(key)}</kbd>}
            </DropdownMenu.Item>
          ))}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

function Peek({ place, text }: NonNullable<LanguageState["peek"]>) {
  const { language } = useWorkbench();
  const show = useCallback(
    (parent: HTMLDivElement) => {
      const isBuiltIn = place.file.startsWith("<");
      const state = EditorState.create({
        doc: text,
        extensions: [
          reader("Source", isBuiltIn ? ".asm" : place.file),
          drawSelection(),
          lineNumbers(),
        ],
      });
      const { from, to } = rangeOf(state.doc, place);
      const scrollTo = EditorView.scrollIntoView(from, { y: "center" });
      const view = new EditorView({ parent, state, scrollTo });
      view.dispatch({ selection: { anchor: to, head: from } });
      return () => view.destroy();
    },
    [place, text],
  );
  return (
    <Sheet
      title={place.file.replace(/^registry:\/\/\/?|[<>]/g, "")}
      description={`Line ${place.line}. This file is not part of the project, so it can only be read.`}
      onClose={() => language.setState({ peek: null })}
    >
      <div ref={show} className="peek" />
    </Sheet>
  );
}
