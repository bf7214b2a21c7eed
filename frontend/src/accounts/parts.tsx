import { type ReactNode, useId } from "react";
import { useTitle } from "../app/useTitle";
import { CopyField } from "../ui/CopyField";

export function PageHeading({ title, children }: { title: string; children: ReactNode }) {
  useTitle(title);
  return (
    <div className="settings-heading">
      <h1>{title}</h1>
      <p className="muted">{children}</p>
    </div>
  );
}

interface SectionProps {
  title: string;
  about?: ReactNode;
  children: ReactNode;
}

export function Section({ title, about, children }: SectionProps) {
  const id = useId();
  return (
    <section className="boxed settings-section" aria-labelledby={id}>
      <div>
        <h2 id={id}>{title}</h2>
        {about && <p className="muted">{about}</p>}
      </div>
      {children}
    </section>
  );
}

/** Something that the server will not show again. */
export function Secret({ label, text, advice }: { label: string; text: string; advice: string }) {
  return (
    <div className="secret" role="status">
      <p>{advice} Copy it now: it is not shown again.</p>
      <CopyField label={label} text={text} />
    </div>
  );
}

/** Says that a link would be of no use to anyone at another computer, where that is so. */
export function LocalOnly() {
  if (!["localhost", "127.0.0.1", "[::1]"].includes(location.hostname)) return null;
  return (
    <p className="form-hint">
      Links to {location.hostname} work only on this computer. For others, open Lipari by an address
      that they can reach.
    </p>
  );
}
