import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import type { Person } from "../api/types";
import { Avatar } from "../presence/Avatar";
import "./forms.css";

interface EntryProps {
  /** Whose face, or which icon, stands before it. */
  mark: Person | LucideIcon;
  title: ReactNode;
  badge?: string | false;
  detail: string;
  /** Its controls. */
  children?: ReactNode;
}

/** A row of a `ul.entries`. */
export function Entry({ mark: Mark, title, badge, detail, children }: EntryProps) {
  return (
    <li className="entry">
      {"id" in Mark ? (
        <Avatar person={Mark} />
      ) : (
        <span className="entry-icon">
          <Mark aria-hidden />
        </span>
      )}
      <div className="entry-text">
        <div className="entry-title">
          <span className="truncate">{title}</span>
          {badge && <span className="badge">{badge}</span>}
        </div>
        <span className="form-hint">{detail}</span>
      </div>
      {children}
    </li>
  );
}
