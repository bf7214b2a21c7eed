import { PanelBottom, PanelLeft, PanelRight } from "lucide-react";
import { navigate } from "wouter/use-browser-location";
import { UserMenu } from "../accounts/UserMenu";
import { ThemeMenu } from "../app/theme";
import { PaletteButton } from "../commands/Commands";
import { useCommands } from "../commands/registry";
import { SaveStatus } from "../documents/SaveStatus";
import { ManualButton } from "../manual/ManualButton";
import { People } from "../presence/People";
import { askToRenameProject } from "../projects/actions";
import { RoleBadge, ShareButton } from "../sharing/controls";
import { Brand } from "../ui/Brand";
import { IconButton } from "../ui/Button";
import { useNarrow } from "../ui/useNarrow";
import { VersionsButton } from "../versions/VersionsButton";
import { usePanes } from "./arrangement";
import { useOpenFile, useProject, useWorkbench } from "./context";
import { goToPanel, togglePane, useLayout } from "./layout";
import { PANELS } from "./panels";
import { SidebarDrawer } from "./Sidebar";

const TOGGLES = [
  { pane: "sidebar", name: "sidebar", icon: PanelLeft, key: "Mod-b" },
  { pane: "dock", name: "bottom pane", icon: PanelBottom, key: "Mod-j" },
  { pane: "inspector", name: "right pane", icon: PanelRight, key: "Mod-Alt-b" },
] as const;

export function TopBar() {
  const project = useProject();
  const isOwner = project.role === "owner";
  const narrow = useNarrow();
  const panes = usePanes();
  const collapsed = useLayout((layout) => layout.collapsed);
  const { editors } = useWorkbench();
  const hasEditor = useOpenFile() !== undefined;
  const goToEditor = () => editors.view?.focus();
  const toggles = TOGGLES.filter(({ pane }) => panes[pane]).map((toggle) => ({
    ...toggle,
    title: `${collapsed[toggle.pane] ? "Show" : "Hide"} the ${toggle.name}`,
    run: () => togglePane(toggle.pane),
  }));
  useCommands([
    // biome-ignore lint/correctness/useHookAtTopLevel: the panels are always the same
    ...PANELS.filter((panel) => panel.useSuits?.() ?? true).map(({ title, area, key }) => ({
      title: `Show ${title}`,
      group: "View",
      key,
      run: () => goToPanel(title, area === "dock" ? "dock" : "inspector"),
    })),
    { title: "Go to the editor", group: "View", disabled: !hasEditor, run: goToEditor },
    ...toggles.map(({ title, key, run }) => ({ title, group: "View", key, run })),
    {
      title: "Rename the project…",
      group: "Project",
      disabled: !isOwner,
      run: () => askToRenameProject(project),
    },
    { title: "Go to all projects", group: "Project", run: () => navigate("/") },
  ]);

  return (
    <header className="top-bar">
      {hasEditor && (
        <button type="button" className="button skip" onClick={goToEditor}>
          Skip to the editor. Esc and then Tab leave it.
        </button>
      )}
      <div className="top-bar-side">
        {!panes.sidebar && <SidebarDrawer />}
        <Brand compact />
        <span className="crumb wide-only" aria-hidden />
        <h1 className="project-name">
          {isOwner ? (
            <button
              type="button"
              className="truncate"
              title="Rename the project"
              onClick={() => askToRenameProject(project)}
            >
              {project.name}
            </button>
          ) : (
            <span className="truncate">{project.name}</span>
          )}
        </h1>
        <RoleBadge />
        <SaveStatus />
      </div>
      <PaletteButton />
      <div className="top-bar-side end">
        <People />
        <VersionsButton />
        {!narrow &&
          toggles.map(({ pane, title, icon, run }) => (
            <IconButton key={pane} label={title} icon={icon} onClick={run} />
          ))}
        <ManualButton inProject />
        {!narrow && <ThemeMenu />}
        <ShareButton />
        <UserMenu />
      </div>
    </header>
  );
}
