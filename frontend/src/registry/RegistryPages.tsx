import { Link, Route, Switch } from "wouter";
import { entranceAddress } from "../accounts/entering";
import { UserMenu } from "../accounts/UserMenu";
import type { Me } from "../api/types";
import { ThemeMenu } from "../app/theme";
import { PaletteButton } from "../commands/Commands";
import { Brand } from "../ui/Brand";
import { SEARCH_PAGE } from "./api";
import { ModulePage } from "./ModulePage";
import { SearchPage } from "./SearchPage";
import "../home/home.css";
import "../workbench/workbench.css";
import "./pages.css";

/** Someone who is signed out sees the public modules. */
export default function RegistryPages({ me }: { me: Me | null }) {
  return (
    <div className="home">
      <header className="top-bar">
        <div className="top-bar-side">
          <Brand />
          <span className="crumb" aria-hidden />
          <Link href={SEARCH_PAGE} className="registry-crumb">
            Modules
          </Link>
        </div>
        <PaletteButton />
        <div className="top-bar-side end">
          <ThemeMenu />
          <UserMenu />
          {!me && (
            <Link href={entranceAddress("/welcome")} className="button">
              Sign in
            </Link>
          )}
        </div>
      </header>
      <main className="home-content registry">
        <Switch>
          <Route path="/m/:scope/:name/*?">
            {({ scope, name, "*": file }) => (
              <ModulePage address={`${scope}/${name}`} file={file} me={me} />
            )}
          </Route>
          <SearchPage />
        </Switch>
      </main>
    </div>
  );
}
