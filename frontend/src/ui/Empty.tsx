import { CircleAlert, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "./Button";
import { Prose } from "./Prose";

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  /** What will appear here, and how to get it. */
  children?: ReactNode;
  action?: ReactNode;
}

export function Empty({ icon: Icon, title, children, action }: EmptyProps) {
  return (
    <div className="empty">
      <Icon aria-hidden />
      <strong>{title}</strong>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

interface Request {
  error: Error | null;
  refetch: () => unknown;
}

/** Stands in for what a request has not brought yet. Requests time out, so the wait has an end. */
export function Pending({ what, request }: { what: string; request: Request }) {
  if (!request.error) {
    return (
      <div className="empty waiting" role="status">
        Loading {what}…
      </div>
    );
  }
  const retry = <Button onClick={() => request.refetch()}>Try again</Button>;
  return (
    <Empty icon={CircleAlert} title={`Could not load ${what}`} action={retry}>
      <Prose text={request.error.message} />
    </Empty>
  );
}
