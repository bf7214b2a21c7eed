import { useQuery } from "@tanstack/react-query";
import {
  Ellipsis,
  FolderDown,
  FolderOpen,
  GitFork,
  LogOut,
  Pencil,
  Trash2,
  Users,
} from "lucide-react";
import { useState } from "react";
import { Link } from "wouter";
import { navigate } from "wouter/use-browser-location";
import { api, call } from "../api/client";
import { useMe } from "../api/me";
import type { ProjectSummary } from "../api/types";
import { useCommands } from "../commands/registry";
import {
  askToDeleteProject,
  askToRenameProject,
  downloadProject,
  PROJECTS,
  projectAddress,
} from "../projects/actions";
import { askToFork, askToLeave } from "../sharing/actions";
import { Button, IconButton } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { ago, count } from "../ui/format";
import { Menu, MenuItem } from "../ui/Menu";

const SHOWN_AT_FIRST = 6;

export function RecentProjects() {
  const request = useQuery({
    queryKey: PROJECTS,
    queryFn: () => call(api.GET("/api/v1/projects")),
  });
  const projects = request.data ?? [];
  const [showsAll, setShowsAll] = useState(false);
  useCommands(
    projects.map(({ id, name }) => ({
      title: `Open ${name}`,
      group: "Projects",
      run: () => navigate(projectAddress(id)),
    })),
  );
  return (
    <section aria-labelledby="recent-projects">
      <div className="home-heading">
        <h2 id="recent-projects">Recent projects</h2>
        {projects.length > 0 && (
          <p className="muted wide-only">Drop files, a folder or a zip here to import.</p>
        )}
        {projects.length > SHOWN_AT_FIRST && (
          <Button small onClick={() => setShowsAll(!showsAll)}>
            {showsAll ? "Show fewer" : `Show all ${projects.length}`}
          </Button>
        )}
      </div>
      {projects.length > 0 ? (
        <ul className="cards">
          {(showsAll ? projects : projects.slice(0, SHOWN_AT_FIRST)).map((project) => (
            <ProjectCard key={project.id} project={project} />
          ))}
        </ul>
      ) : (
        <div className="home-placeholder">
          {request.data ? (
            <Empty icon={FolderOpen} title="Your projects will appear here">
              Start a new one, open an example, or drop files, a folder or a zip on this page.
            </Empty>
          ) : (
            <Pending what="your projects" request={request} />
          )}
        </div>
      )}
    </section>
  );
}

function ProjectCard({ project }: { project: ProjectSummary }) {
  const { owner, role } = project;
  const isOwn = useMe().data?.person.id === owner.id;
  return (
    <li className="card project-card">
      <span className="card-icon">
        {isOwn ? <FolderOpen aria-hidden /> : <Users aria-hidden />}
      </span>
      <div className="project-card-text">
        <Link href={projectAddress(project.id)} className="card-title truncate">
          {project.name}
        </Link>
        <span className="muted truncate">
          {isOwn ? count(project.file_count, "file") : owner.name} · {ago(project.changed_at)}
        </span>
      </div>
      <Menu trigger={<IconButton label={`Actions for ${project.name}`} icon={Ellipsis} />}>
        <MenuItem icon={GitFork} onSelect={() => askToFork(project)}>
          Fork…
        </MenuItem>
        <MenuItem icon={FolderDown} onSelect={() => downloadProject(project.id)}>
          Download as a zip
        </MenuItem>
        {role === "owner" ? (
          <>
            <MenuItem icon={Pencil} onSelect={() => askToRenameProject(project)}>
              Rename…
            </MenuItem>
            <MenuItem icon={Trash2} danger onSelect={() => askToDeleteProject(project)}>
              Delete…
            </MenuItem>
          </>
        ) : (
          <MenuItem icon={LogOut} danger onSelect={() => askToLeave(project)}>
            Leave…
          </MenuItem>
        )}
      </Menu>
    </li>
  );
}
