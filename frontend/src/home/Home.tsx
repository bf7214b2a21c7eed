import { Files, FolderOpen, Package, Plus, Upload } from "lucide-react";
import { Link } from "wouter";
import { PageBar } from "../app/PageBar";
import { useTitle } from "../app/useTitle";
import { useCommands } from "../commands/registry";
import { DropTarget } from "../importing/DropTarget";
import { pick } from "../importing/uploads";
import { createProject, importProject } from "../projects/actions";
import { SEARCH_PAGE } from "../registry/api";
import { Inbox } from "../review/Inbox";
import { Tutorial } from "../tutorial/Tutorial";
import { Button } from "../ui/Button";
import { Menu, MenuItem } from "../ui/Menu";
import { useAction } from "../ui/useAction";
import { Gallery } from "./Gallery";
import { RecentProjects } from "./RecentProjects";
import "./home.css";

export function Home() {
  useTitle("Home");
  const [create, isCreating] = useAction(createProject);
  const [bringIn, isImporting] = useAction(importProject);
  const importPicked = async (what: "files" | "folder") => bringIn(await pick(what));
  useCommands([
    { title: "New project", group: "Projects", run: () => create() },
    { title: "Import files or a zip…", group: "Projects", run: () => importPicked("files") },
    { title: "Import a folder…", group: "Projects", run: () => importPicked("folder") },
  ]);

  return (
    <div className="home">
      <PageBar />
      <main className="home-content">
        <div className="home-intro">
          <div>
            <h1>Write a model. Watch it run.</h1>
            <p className="muted">
              Abstract State Machines in Lipari, CoreASM, AsmetaL, PlusCal or Timed ASM.
            </p>
          </div>
          <div className="home-actions">
            <Link href={SEARCH_PAGE} className="button">
              <Package aria-hidden />
              Modules
            </Link>
            <Menu trigger={<Button icon={Upload}>{isImporting ? "Importing…" : "Import"}</Button>}>
              <MenuItem icon={Files} onSelect={() => importPicked("files")}>
                Files or a zip…
              </MenuItem>
              <MenuItem icon={FolderOpen} onSelect={() => importPicked("folder")}>
                A folder…
              </MenuItem>
            </Menu>
            <Button tone="primary" icon={Plus} aria-disabled={isCreating} onClick={() => create()}>
              New project
            </Button>
          </div>
        </div>
        <Inbox />
        <RecentProjects />
        <Tutorial />
        <Gallery onOpen={create} />
      </main>
      <DropTarget
        label="Drop files, a folder or a zip to make a project"
        onDrop={async (uploads) => bringIn(uploads)}
      />
    </div>
  );
}
