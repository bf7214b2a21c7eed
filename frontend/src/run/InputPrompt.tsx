import { TextCursorInput } from "lucide-react";
import { type FormEvent, useId, useLayoutEffect, useRef, useState } from "react";
import type { Question } from "../api/types";
import { Button } from "../ui/Button";
import { formatNumber } from "../ui/format";
import { Prose } from "../ui/Prose";
import { useRunner, useWorkbench } from "../workbench/context";
import { PlaceLink } from "./PlaceLink";

export function focusPrompt() {
  document.querySelector<HTMLElement>(".prompt-answers :is(input, button)")?.focus();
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
    if (!owner?.closest(".cm-editor, input, [role=dialog]")) focusPrompt();
    return () => {
      if (prompt?.contains(document.activeElement) && owner instanceof HTMLElement) owner.focus();
    };
  }, []);
  return form;
}

function Prompt({ question, step }: { question: Question; step: number }) {
  const { runner } = useWorkbench();
  const badAnswer = useRunner((state) => state.badAnswer);
  const { location, domain, options, previous, place } = question;
  const [text, setText] = useState("");
  const errorId = useId();
  const form = useBorrowedFocus();
  const choices = [...new Set([...(options ?? []), "undef"])];

  function submit(event: FormEvent) {
    event.preventDefault();
    runner.answer(text.trim() || (previous ?? ""));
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
          {!options && (
            <>
              <input
                className="field code"
                aria-label={`Value of ${location}`}
                aria-invalid={badAnswer !== null}
                aria-describedby={badAnswer ? errorId : undefined}
                placeholder={previous ?? "A term, such as 3"}
                required={previous === null}
                spellCheck={false}
                autoCapitalize="off"
                value={text}
                onChange={(event) => setText(event.target.value)}
              />
              <Button small tone="primary" type="submit">
                Answer
              </Button>
            </>
          )}
          {choices.map((choice) => (
            <Button key={choice} small onClick={() => runner.answer(choice)}>
              <code>{choice}</code>
            </Button>
          ))}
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
