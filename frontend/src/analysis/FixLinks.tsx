import { Wrench } from "lucide-react";
import type { Problem } from "../api/types";
import { applyFix } from "../language/commands";
import { useMayEdit } from "../sharing/controls";
import { Prose } from "../ui/Prose";
import { useWorkbench } from "../workbench/context";
import { fileFixes } from "./fixes";
import "./problems.css";

export function FixLinks({ problem }: { problem: Problem }) {
  const workbench = useWorkbench();
  if (!useMayEdit()) return null;
  const { file: path, line, column } = problem.place;
  const edits = (problem.fixes ?? []).map((title) => ({
    title,
    run: () => applyFix(workbench, { path, line, column }, title),
  }));
  return [...fileFixes(workbench, problem), ...edits].map(({ title, run }) => (
    <button key={title} type="button" className="link problem-fix" onClick={run}>
      <Wrench aria-hidden /> <Prose text={title} />
    </button>
  ));
}
