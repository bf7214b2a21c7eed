import { BookOpen } from "lucide-react";
import { Link } from "wouter";
import { navigate } from "wouter/use-browser-location";
import { useCommands } from "../commands/registry";
import { MANUAL } from "./addresses";

/** From a project it opens in another tab, since leaving would pause the run. */
export function ManualButton({ inProject }: { inProject?: boolean }) {
  const run = () => (inProject ? window.open(MANUAL, "_blank", "noreferrer") : navigate(MANUAL));
  useCommands([{ title: "Help: open the manual", group: "Manual", key: "F1", run }]);
  const props = {
    href: MANUAL,
    "aria-label": "The manual",
    title: "The manual (F1)",
    children: <BookOpen aria-hidden />,
  };
  if (!inProject) return <Link {...props} className="icon-button" />;
  return <a {...props} className="icon-button wide-only" target="_blank" rel="noreferrer" />;
}
