import { Link, Route, Switch } from "wouter";
import { entranceAddress } from "../accounts/entering";
import type { Me } from "../api/types";
import { PageBar } from "../app/PageBar";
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
      <PageBar
        crumb={
          <Link href={SEARCH_PAGE} className="crumb-link">
            Modules
          </Link>
        }
        end={
          !me && (
            <Link href={entranceAddress("/welcome")} className="button">
              Sign in
            </Link>
          )
        }
      />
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
