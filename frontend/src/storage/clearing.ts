import { change } from "../accounts/requests";
import { ask } from "../ui/ask";
import { count } from "../ui/format";
import { toast } from "../ui/toast";

const KEPT = "that have a name or a comment, or are shared";

export const retention = (days: number | null) =>
  days === null
    ? "Runs stay until they are deleted."
    : `Runs are deleted after ${count(days, "day")} without a change, except those ${KEPT}.`;

type Clearing = () => Parameters<typeof change<{ runs: number }>>[0];

export const askToClear = (title: string, clearing: Clearing) =>
  ask({
    title,
    description: `They are gone for good. Those ${KEPT}, stay, and so do those that are running.`,
    confirm: "Delete",
    danger: true,
    async submit() {
      const { runs } = await change(clearing());
      toast(`Deleted ${count(runs, "run")}.`);
    },
  });
