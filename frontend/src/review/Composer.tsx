import { type KeyboardEvent, useId, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { Avatar } from "../presence/Avatar";
import { useColleagues } from "../presence/useColleagues";
import { Button } from "../ui/Button";
import { drafts } from "./drafts";

const LONGEST_COMMENT = 10_000;
const MOST_SUGGESTIONS = 5;

interface ComposerProps {
  /** Names the draft. */
  draft: string;
  initial?: string;
  label: string;
  action: string;
  submit: (text: string) => Promise<void>;
  cancel?: () => void;
}

export function Composer({ draft, initial = "", label, action, submit, cancel }: ComposerProps) {
  const [text, setText] = useState(drafts.get(draft) ?? initial);
  const [caret, setCaret] = useState(0);
  const [choice, setChoice] = useState(0);
  const [error, setError] = useState<string>();
  const [isBusy, setBusy] = useState(false);
  const field = useRef<HTMLTextAreaElement>(null);
  const listId = useId();

  const typed = /(?<![\w@])@([\p{L}\d-]*)$/u.exec(text.slice(0, caret))?.[1];
  const colleagues = useColleagues().data ?? [];
  const suggestions = colleagues
    .filter(({ handle, name }) => {
      const words = [handle ?? "", ...name.toLowerCase().split(" ")];
      return typed !== undefined && words.some((word) => word.startsWith(typed.toLowerCase()));
    })
    .slice(0, MOST_SUGGESTIONS);
  const chosen = suggestions.at(choice % Math.max(1, suggestions.length));

  function change(to: string, at: number) {
    drafts.set(draft, to);
    setText(to);
    setCaret(at);
    setChoice(0);
    setError(undefined);
  }

  function mention(handle: string | null) {
    const before = `${text.slice(0, caret - (typed?.length ?? 0))}${handle} `;
    flushSync(() => change(before + text.slice(caret), before.length));
    field.current?.setSelectionRange(before.length, before.length);
  }

  async function send() {
    if (isBusy || !text.trim()) return;
    setBusy(true);
    try {
      await submit(text);
      drafts.delete(draft);
      setText("");
    } catch (failure) {
      setError((failure as Error).message);
    }
    setBusy(false);
  }

  function onKeyDown(event: KeyboardEvent) {
    const { key } = event;
    if (event.nativeEvent.isComposing) return;
    if (key === "Enter" && (event.ctrlKey || event.metaKey)) void send();
    else if (chosen && (key === "Enter" || key === "Tab")) mention(chosen.handle);
    else if (chosen && key === "ArrowDown") setChoice(choice + 1);
    else if (chosen && key === "ArrowUp") setChoice(choice - 1);
    else return;
    event.preventDefault();
  }

  return (
    <div className="composer">
      <textarea
        ref={field}
        className="field"
        aria-label={label}
        placeholder={colleagues.length ? `${label}, or mention someone with @` : label}
        rows={2}
        maxLength={LONGEST_COMMENT}
        value={text}
        readOnly={isBusy}
        aria-autocomplete="list"
        aria-controls={chosen && listId}
        aria-activedescendant={chosen && listId + chosen.id}
        onChange={({ target }) => change(target.value, target.selectionStart)}
        onSelect={({ currentTarget }) => setCaret(currentTarget.selectionStart)}
        onKeyDown={onKeyDown}
      />
      {chosen && (
        <div id={listId} role="listbox" aria-label="People to mention">
          {suggestions.map((person) => (
            <div
              key={person.id}
              id={listId + person.id}
              className="menu-item"
              role="option"
              tabIndex={-1}
              aria-selected={person === chosen}
              data-selected={person === chosen}
              onMouseDown={(event) => {
                event.preventDefault();
                mention(person.handle);
              }}
            >
              <Avatar person={person} small />
              <span className="truncate">{person.name}</span>
              <span className="muted truncate">@{person.handle}</span>
            </div>
          ))}
        </div>
      )}
      {error && (
        <p className="field-error" role="alert">
          {error}
        </p>
      )}
      <div className="composer-buttons">
        {cancel && (
          <Button
            small
            onClick={() => {
              drafts.delete(draft);
              cancel();
            }}
          >
            Cancel
          </Button>
        )}
        <Button small tone="primary" aria-disabled={isBusy || !text.trim()} onClick={send}>
          {action}
        </Button>
      </div>
    </div>
  );
}
