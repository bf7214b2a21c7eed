import { ArrowRight, CircleAlert, CircleCheck, GraduationCap, ListChecks } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import { Link } from "wouter";
import type { FileInfo } from "../api/types";
import { Article } from "../manual/Article";
import { Listing } from "../manual/Listing";
import { PlaceLink } from "../run/PlaceLink";
import { type Outcome, useScenarios } from "../scenarios/Scenarios";
import { Failed } from "../scenarios/ScenariosPanel";
import { Button } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { Prose } from "../ui/Prose";
import { toastFailure } from "../ui/toast";
import { useAction } from "../ui/useAction";
import { useAnalyses, useProject, useWorkbench } from "../workbench/context";
import { hintAt } from "./hints";
import { type Lesson, notePassed, openLesson, useLessons } from "./lessons";
import "./lesson.css";

const CHECK = "check.avalla";

export function LessonPanel() {
  const request = useLessons();
  const project = useProject();
  if (!request.data) return <Pending what="the lesson" request={request} />;
  const lesson = request.data.find(({ id }) => id === project.lesson);
  if (!lesson) return <Empty icon={GraduationCap} title="The tutorial no longer has this lesson" />;
  return (
    <div className="lesson">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <article className="article" tabIndex={0}>
        <header>
          <p className="eyebrow">
            Lesson {lesson.number} of {request.data.length}
          </p>
          <h2>{lesson.title}</h2>
        </header>
        <Article
          path={`tutorial/${lesson.id}/lesson.md`}
          text={lesson.text}
          isAside
          FileLink={FileLink}
        />
        <Solution lesson={lesson} />
      </article>
      <Checking
        lesson={lesson}
        next={request.data[request.data.indexOf(lesson) + 1]}
        file={project.files.find(({ path }) => path === CHECK)}
      />
    </div>
  );
}

/** A lesson links to a file of its project as `start/PATH`. */
function FileLink({ href, children }: { href: string; children: ReactNode }) {
  const { editors } = useWorkbench();
  const file = useProject().files.find(({ path }) => `start/${path}` === href);
  if (!file) return children;
  return (
    <button type="button" className="link in-text" onClick={() => editors.open(file.id)}>
      {children}
    </button>
  );
}

function Solution({ lesson }: { lesson: Lesson }) {
  return (
    <details>
      <summary>Show a solution</summary>
      {Object.entries(lesson.solution).map(([path, text]) => (
        <div key={path}>
          <p className="muted">{path}</p>
          <Listing text={text} ending="lip" />
        </div>
      ))}
    </details>
  );
}

function Checking({ lesson, next, file }: { lesson: Lesson; next?: Lesson; file?: FileInfo }) {
  const { scenarios, me } = useWorkbench();
  const outcome = useScenarios(({ outcomes }) => file && outcomes[file.id]);
  const isChecking = useScenarios(({ queue }) => queue.length > 0);
  const current = isChecking || outcome?.isOlder ? undefined : outcome;
  const hasPassed = current?.result?.verdict === "passed";
  useEffect(() => {
    if (hasPassed) notePassed(me.person.id, lesson.id);
  }, [hasPassed, me, lesson]);
  // The result takes room from the lesson, and must not hide the task that it is about.
  const root = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (current && !hasPassed) root.current?.parentElement?.querySelector("h3")?.scrollIntoView();
  }, [current, hasPassed]);
  const [open] = useAction((id: string) => openLesson(me.person.id, id));

  function check() {
    if (!file || isChecking) return;
    // The marks of coverage would read as a verdict on the learner's text.
    scenarios.store.setState({ isPainted: false });
    void scenarios.play([file]);
  }

  return (
    <div ref={root} className="lesson-check">
      <div role="status" aria-label="Result of the check">
        {!file && (
          <p className="lesson-verdict">
            <Prose text={`\`${CHECK}\` is gone. Restore it under Files, from the deleted files.`} />
          </p>
        )}
        {hasPassed && (
          <p className="lesson-verdict passed">
            <CircleCheck aria-hidden />
            {next ? "That is it. The check passes." : "The check passes, and the tutorial is done."}
          </p>
        )}
        {file && current && !hasPassed && <NotYet file={file} outcome={current} />}
      </div>
      <div className="lesson-actions">
        <Button
          tone={hasPassed ? undefined : "primary"}
          icon={ListChecks}
          aria-disabled={!file || isChecking}
          onClick={check}
        >
          Check
        </Button>
        {next && me.person.handle ? (
          <Button tone={hasPassed ? "primary" : undefined} onClick={() => open(next.id)}>
            Next lesson
            <ArrowRight aria-hidden />
          </Button>
        ) : (
          <Link href="/" className={`button ${hasPassed ? "primary" : ""}`}>
            All projects
          </Link>
        )}
      </div>
    </div>
  );
}

function NotYet({ file, outcome }: { file: FileInfo; outcome: Outcome }) {
  const { scenarios } = useWorkbench();
  const failures = outcome.result?.failures ?? [];
  const loads = outcome.result?.verdict !== "broken";
  // The scenario only says that the model has errors. The next failure says which.
  const failure = failures.find(({ place }) => loads || place?.file !== CHECK) ?? failures[0];
  const place = loads && failure?.place?.file === CHECK ? failure.place : undefined;
  const hint = place && hintAt(outcome.texts[CHECK] ?? "", place.line);
  // A misspelt name fails the check only as an `undef`, which the warning explains.
  const warning = useAnalyses(({ problems }) => problems)?.find(
    ({ severity }) => severity === "warning",
  );
  const debug = () => scenarios.debug(file, failure?.run_step ?? 0).catch(toastFailure);
  return (
    <>
      <p className="lesson-verdict">
        <CircleAlert aria-hidden />
        {loads ? "Not yet." : "The model has an error."} <Prose text={outcome.trouble ?? ""} />
      </p>
      {hint && (
        <p className="lesson-hint">
          <Prose text={hint} />
        </p>
      )}
      {loads && warning && (
        <p className="lesson-hint">
          <Prose text={warning.message} /> <PlaceLink place={warning.place} isPresent />
        </p>
      )}
      {failure && <Failed failure={failure} onDebug={loads ? debug : undefined} />}
    </>
  );
}
