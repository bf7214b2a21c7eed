import { Link, useSearchParams } from "wouter";
import { api, call } from "../api/client";
import { MessagePage } from "../app/MessagePage";
import { MANUAL } from "../manual/addresses";
import { Button } from "../ui/Button";
import { Field, Form, type Values } from "../ui/Form";
import { entranceAddress, goIn, ProviderButton } from "./entering";
import { useEntrance } from "./requests";

const PROVIDER_FAILURES = new Map([
  ["forbidden", "You have no account here, or it is suspended. Ask this server’s owner."],
  ["conflict", "That identity already signs in to another account here."],
  ["dead-link", "The invitation has been used or withdrawn. Ask for a new one."],
  ["invalid", "Single sign-on was cancelled, or took too long. Try again."],
  ["unavailable", "Single sign-on failed. The server’s log says why."],
]);

export function useProviderFailure() {
  const [search] = useSearchParams();
  return PROVIDER_FAILURES.get(search.get("failed") ?? "");
}

async function signIn(value: Values) {
  const body = { handle: value("handle"), password: value("password") };
  await call(api.POST("/api/v1/entrance/sign-in", { body }));
  goIn();
}

export function SignIn() {
  const [search] = useSearchParams();
  const isExpired = search.get("sign-in") === "expired";
  const failure = useProviderFailure();
  const isOpen = useEntrance().data?.open_sign_up;
  return (
    <MessagePage title={isExpired ? "That link no longer works" : "Sign in to Lipari"}>
      {isExpired && <p>A sign-in link works only once.</p>}
      {failure && (
        <div className="field-error" role="alert">
          {failure}
        </div>
      )}
      <ProviderButton />
      <Form label="Sign in" className="entrance" submit={signIn}>
        <Field label="Handle" name="handle" autoComplete="username" autoCapitalize="off" />
        <Field label="Password" name="password" type="password" autoComplete="current-password" />
        <Button type="submit" tone="primary">
          Sign in
        </Button>
      </Form>
      <div className="entrance-help">
        {isOpen && (
          <p>
            New here?{" "}
            <Link href={entranceAddress("/join")} className="link in-text">
              Create an account
            </Link>
          </p>
        )}
        <p>
          {isOpen ? "Lost your password?" : "No account, or a lost password?"} This server’s owner
          can send you a link. If that is you, <code>lipari serve</code> prints one at every start.
        </p>
        <p>
          <Link href={MANUAL} className="link in-text">
            The manual
          </Link>{" "}
          needs no account.
        </p>
      </div>
    </MessagePage>
  );
}
