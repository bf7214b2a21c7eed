import { Minus, Plus, TextCursorInput } from "lucide-react";
import { type FormEvent, useId, useLayoutEffect, useRef, useState } from "react";
import type { Question } from "../api/types";
import { Button, IconButton } from "../ui/Button";
import { formatNumber } from "../ui/format";
import { Prose } from "../ui/Prose";
import { useRunner, useWorkbench } from "../workbench/context";
import { PlaceLink } from "./PlaceLink";

const MOST_BUTTONS = 8;
const NUDGES: Record<string, number> = { ArrowUp: 1, ArrowDown: -1 };

export function focusPrompt() {
  document.querySelector<HTMLElement>(".prompt-answers :is(input, select, button)")?.focus();
}

export function InputPrompt() {
  const run = useRunner((state) => (state.run?.question ? state.run : null));
  if (!run?.question) return null;
  const { question, step } = run;
  return <Prompt key={`${run.id} ${step} ${question.location}`} question={question} step={step} />;
}

/** Takes the focus, unless the user is typing elsewhere, and gives it back when answered. */
function useBorrowedFocus() {
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => {
    const owner = document.activeElement;
    const prompt = form.current;
    if (!owner?.closest(".cm-editor, input, [role=dialog], [role=menu]")) focusPrompt();
    return () => {
      if (prompt?.contains(document.activeElement) && owner instanceof HTMLElement) owner.focus();
    };
  }, []);
  return form;
}

function Prompt({ question, step }: { question: Question; step: number }) {
  const { runner } = useWorkbench();
  const badAnswer = useRunner((state) => state.badAnswer);
  const { location, domain, options, previous, place, is_number } = question;
  const [text, setText] = useState("");
  const errorId = useId();
  const form = useBorrowedFocus();
  const isSwitch = options?.join() === "false,true";
  const isList = options !== null && options.length > MOST_BUTTONS;
  const choices = [...new Set([...(isSwitch || isList ? [] : (options ?? [])), "undef"])];
  const answerButton = (choice: string) => (
    <Button key={choice} small onClick={() => runner.answer(choice)}>
      <code>{choice}</code>
    </Button>
  );
  const nudge = (by: number) => setText(String((Number(text || previous) || 0) + by));

  function submit(event: FormEvent) {
    event.preventDefault();
    runner.answer(text.trim() || (previous ?? (isList ? options[0] : "") ?? ""));
  }

  return (
    <form ref={form} className="notice accent" aria-label="Input" onSubmit={submit}>
      <TextCursorInput aria-hidden />
      <div className="notice-content">
        <div className="notice-text" role="status">
          <strong>Step {formatNumber(step + 1)} needs an input:</strong>{" "}
          <code>{domain ? `${location} : ${domain}` : location}</code>
          {place && (
            <span className="prompt-place">
              <PlaceLink place={place} />
            </span>
          )}
        </div>
        <div className="prompt-answers">
          {isSwitch && (
            <fieldset className="prompt-switch" aria-label={`Value of ${location}`}>
              {options?.map(answerButton)}
            </fieldset>
          )}
          {isList && (
            <select
              className="field code"
              aria-label={`Value of ${location}`}
              value={text || (previous ?? options[0])}
              onChange={(event) => setText(event.target.value)}
            >
              {options.map((option) => (
                <option key={option}>{option}</option>
              ))}
            </select>
          )}
          {!options && (
            <>
              <input
                className={is_number ? "field code number" : "field code"}
                aria-label={`Value of ${location}`}
                aria-invalid={badAnswer !== null}
                aria-describedby={badAnswer ? errorId : undefined}
                placeholder={previous ?? (is_number ? "A number" : "A term, such as 3")}
                required={previous === null}
                spellCheck={false}
                autoCapitalize="off"
                value={text}
                onChange={(event) => setText(event.target.value)}
                onKeyDown={(event) => {
                  const by = is_number ? NUDGES[event.key] : undefined;
                  if (!by) return;
                  event.preventDefault();
                  nudge(by);
                }}
              />
              {is_number && (
                <>
                  <IconButton label="One less" icon={Minus} onClick={() => nudge(-1)} />
                  <IconButton label="One more" icon={Plus} onClick={() => nudge(1)} />
                </>
              )}
            </>
          )}
          {(!options || isList) && (
            <Button small tone="primary" type="submit">
              Answer
            </Button>
          )}
          {choices.map(answerButton)}
        </div>
        {badAnswer && (
          <p id={errorId} className="field-error" role="alert">
            <Prose text={badAnswer} />
          </p>
        )}
      </div>
    </form>
  );
}
