import { BookOpen } from "lucide-react";
import { Link } from "wouter";
import { navigate } from "wouter/use-browser-location";
import { useCommands } from "../commands/registry";
import { MANUAL } from "./addresses";

/** From a project it opens in another tab, since leaving would pause the run. */
export function ManualButton({ inProject }: { inProject?: boolean }) {
  const run = () => (inProject ? window.open(MANUAL, "_blank", "noreferrer") : navigate(MANUAL));
  // In a project that key explains the word at the cursor.
  const key = inProject ? undefined : "F1";
  useCommands([{ title: "Help: open the manual", group: "Manual", key, run }]);
  const props = {
    href: MANUAL,
    "aria-label": "The manual",
    title: key ? `The manual (${key})` : "The manual",
    children: <BookOpen aria-hidden />,
  };
  if (!inProject) return <Link {...props} className="icon-button" />;
  return <a {...props} className="icon-button wide-only" target="_blank" rel="noreferrer" />;
}
