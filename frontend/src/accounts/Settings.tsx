import { ArrowLeft } from "lucide-react";
import { Link, Redirect, Route, Switch, useLocation } from "wouter";
import { PageBar } from "../app/PageBar";
import { BinPage } from "../bin/BinPage";
import { ServerPage } from "../storage/ServerPage";
import { TeamPage } from "../teams/TeamPage";
import { TeamsPage } from "../teams/TeamsPage";
import { AccountPage } from "./AccountPage";
import { PeoplePage } from "./PeoplePage";
import { placesOf } from "./places";
import type { Identity } from "./types";
import "./settings.css";

export default function Settings({ person }: { person: Identity }) {
  const [path] = useLocation();
  return (
    <div className="home">
      <PageBar />
      <div className="settings">
        <nav aria-label="Settings">
          <Link href="/" className="choice wide-only">
            <ArrowLeft aria-hidden />
            Projects
          </Link>
          {placesOf(person).map(({ title, href, icon: Icon }) => (
            <Link
              key={href}
              href={href}
              className="choice"
              aria-current={path.startsWith(href) ? "page" : undefined}
            >
              <Icon aria-hidden />
              {title}
            </Link>
          ))}
        </nav>
        <main>
          <Switch>
            <Route path="/account">
              <AccountPage person={person} />
            </Route>
            <Route path="/teams" component={TeamsPage} />
            <Route path="/teams/:id">{({ id }) => <TeamPage id={id} person={person} />}</Route>
            <Route path="/bin" component={BinPage} />
            {person.owns_server && <Route path="/people" component={PeoplePage} />}
            {person.owns_server && <Route path="/server" component={ServerPage} />}
            <Redirect to="/account" replace />
          </Switch>
        </main>
      </div>
    </div>
  );
}
