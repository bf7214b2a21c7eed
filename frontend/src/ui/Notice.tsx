import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

export type Tone = "neutral" | "accent" | "warning" | "danger";

interface NoticeProps {
  label: string;
  tone: Tone;
  icon: LucideIcon;
  children: ReactNode;
  actions?: ReactNode;
}

/** A strip across a pane that says what has happened, and what can be done next. */
export function Notice({ label, tone, icon: Icon, children, actions }: NoticeProps) {
  return (
    <div className={`notice ${tone}`} role="status" aria-label={label}>
      <Icon aria-hidden />
      <div className="notice-content">
        <div className="notice-text">{children}</div>
        {actions}
      </div>
    </div>
  );
}
