import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";
import { useLocationProperty } from "wouter/use-browser-location";
import { ApiFailure, api, call } from "../api/client";
import { MessagePage, WaitingPage } from "../app/MessagePage";
import { Button } from "../ui/Button";
import { Form } from "../ui/Form";
import { useEntrance } from "./requests";
import "./entrance.css";

const ON_THIS_SERVER = /^\/[a-z][!-~]*$/;
const ENTRANCES = ["/", "/welcome", "/join", "/reset"];

/** Where to go once signed in: where one was, or where the link to the entrance said. */
function destination() {
  const wanted = ENTRANCES.includes(location.pathname)
    ? (new URLSearchParams(location.search).get("next") ?? "")
    : location.pathname + location.search;
  return ON_THIS_SERVER.test(wanted) ? wanted : "/";
}

export const entranceAddress = (path: "/welcome" | "/join") =>
  `${path}?${new URLSearchParams({ next: destination() })}`;

/** Loads the page anew, so that nothing of whoever was here before stays in it. */
export function goIn() {
  history.replaceState(null, "", destination());
  location.reload();
}

/** A link's secret follows its `#`, which a browser sends to no server. */
export const useFragment = () => useLocationProperty(() => location.hash.slice(1));

export function ProviderButton({ invitation }: { invitation?: string }) {
  const provider = useEntrance().data?.provider;
  if (!provider) return null;
  async function setOut() {
    const body = { next: destination(), invitation };
    location.assign((await call(api.POST("/api/v1/entrance/provider", { body }))).url);
  }
  return (
    <>
      <Form label={provider} className="entrance" submit={setOut}>
        <Button type="submit" icon={KeyRound}>
          <span className="truncate">Continue with {provider}</span>
        </Button>
      </Form>
      <p className="entrance-or">or</p>
    </>
  );
}

interface LinkPendingProps {
  request: { error: Error | null; refetch: () => unknown };
  /** The way on from a link that is dead. */
  children: ReactNode;
}

/** Stands in for the page of a link that the server has not accepted. */
export function LinkPending({ request: { error, refetch }, children }: LinkPendingProps) {
  if (!error) return <WaitingPage />;
  const isDead = error instanceof ApiFailure && ["dead-link", "invalid"].includes(error.code);
  return (
    <MessagePage title={isDead ? "That link no longer works" : "The link cannot be opened yet"}>
      <p>{error.message}</p>
      {isDead ? children : <Button onClick={() => refetch()}>Try again</Button>}
    </MessagePage>
  );
}
