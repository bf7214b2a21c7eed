import { Check } from "lucide-react";
import { useMe } from "../api/me";
import { useCommands } from "../commands/registry";
import { Pending } from "../ui/Empty";
import { useAction } from "../ui/useAction";
import { openLesson, useLessons, usePassed } from "./lessons";
import "./tutorial.css";

/** The lessons, on the home page. */
export function Tutorial() {
  const request = useLessons();
  const lessons = request.data ?? [];
  const person = useMe().data?.person.id ?? "";
  const passed = usePassed((all) => all[person]) ?? [];
  const next = lessons.find(({ id }) => !passed.includes(id));
  const done = lessons.filter(({ id }) => passed.includes(id)).length;
  const [open] = useAction((lesson: string) => openLesson(person, lesson));
  useCommands(
    lessons.map(({ id, number, title }) => ({
      title: `Lesson ${number}: ${title}`,
      group: "Tutorial",
      run: () => open(id),
    })),
  );
  return (
    <section aria-labelledby="tutorial">
      <div className="home-heading">
        <h2 id="tutorial">Tutorial</h2>
        <p className="muted">
          {done > 0 ? `${done} of ${lessons.length} done` : "A few minutes each."}
        </p>
      </div>
      {!request.data && <Pending what="the lessons" request={request} />}
      <ul className="cards lesson-cards">
        {lessons.map(({ id, number, title, summary }) => (
          <li key={id} className="card lesson-card" data-next={id === next?.id || undefined}>
            <span className="card-icon">
              {passed.includes(id) ? <Check role="img" aria-label="Done" /> : number}
            </span>
            <div>
              <button type="button" className="card-title" onClick={() => open(id)}>
                {title}
              </button>
              <p className="muted">{summary}</p>
            </div>
          </li>
        ))}
      </ul>
    </section>
  );
}
