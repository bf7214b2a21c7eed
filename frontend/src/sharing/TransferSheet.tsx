import { Users } from "lucide-react";
import { Link } from "wouter";
import { useTeams } from "../accounts/requests";
import { api, call, ofProject } from "../api/client";
import { Button } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { Form, Select, type Values } from "../ui/Form";
import { Sheet } from "../ui/Sheet";
import { toast } from "../ui/toast";
import { useProject, useWorkbench } from "../workbench/context";
import { useSharing } from "./useSharing";

export default function TransferSheet({ onClose }: { onClose: () => void }) {
  const { person } = useWorkbench().me;
  const { id, name, owner } = useProject();
  const teams = useTeams();
  const sharing = useSharing(id);
  const candidates = [...(teams.data ?? []), person, ...(sharing.data?.members ?? [])];
  const heirs = new Map(candidates.map((each) => [each.id, `${each.name} (@${each.handle})`]));
  heirs.delete(owner.id);

  async function transfer(value: Values) {
    const options = { params: ofProject(id), body: { to: value("to") } };
    await call(api.POST("/api/v1/projects/{project_id}/transfer", options));
    toast(`“${name}” now belongs to ${heirs.get(value("to"))}.`);
    onClose();
  }

  function content() {
    if (!teams.data) return <Pending what="your teams" request={teams} />;
    if (!sharing.data) return <Pending what="the project’s people" request={sharing} />;
    if (heirs.size === 0) {
      const start = (
        <Link href="/teams" className="button">
          Start a team
        </Link>
      );
      return (
        <Empty icon={Users} title="There is nobody to give it to yet" action={start}>
          A project can go to one of your teams, or to someone who has been added to it.
        </Empty>
      );
    }
    return (
      <Form label="Transfer" submit={transfer}>
        <Select label="New owner" name="to" options={[...heirs]} />
        <p className="form-hint">
          A team’s admins become its owners, and its members editors. You stay at least an editor.
          {owner.is_team && ` The other members of ${owner.name} lose it.`}
        </p>
        <div className="dialog-buttons">
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" tone="primary">
            Transfer
          </Button>
        </div>
      </Form>
    );
  }

  return (
    <Sheet
      title={`Transfer “${name}”`}
      description="Its files, runs, people and links go with it, and its address stays."
      onClose={onClose}
    >
      {content()}
    </Sheet>
  );
}
