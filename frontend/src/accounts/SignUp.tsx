import { useQuery } from "@tanstack/react-query";
import { Link } from "wouter";
import { api, call } from "../api/client";
import { MessagePage } from "../app/MessagePage";
import { Button } from "../ui/Button";
import { Form, type Values } from "../ui/Form";
import { entranceAddress, goIn, LinkPending, ProviderButton, useFragment } from "./entering";
import { NameAndHandle, NewPassword } from "./fields";
import { useEntrance } from "./requests";
import { SignIn } from "./SignIn";

const ASKED_ONCE = { staleTime: Number.POSITIVE_INFINITY };

const SignInLink = ({ className }: { className: string }) => (
  <Link href={entranceAddress("/welcome")} className={className}>
    Sign in
  </Link>
);

export function SignUp() {
  const secret = useFragment();
  const entrance = useEntrance();
  if (secret) return <Invited secret={secret} />;
  if (!entrance.data) return <LinkPending request={entrance}>{null}</LinkPending>;
  return entrance.data.open_sign_up ? <AccountForm /> : <SignIn />;
}

function Invited({ secret }: { secret: string }) {
  const request = useQuery({
    queryKey: ["invitation", secret],
    queryFn: () => call(api.POST("/api/v1/entrance/invitation", { body: { secret } })),
    ...ASKED_ONCE,
  });
  if (!request.data) {
    return (
      <LinkPending request={request}>
        <SignInLink className="button" />
      </LinkPending>
    );
  }
  const { inviter, team } = request.data;
  const welcome = `${inviter} invites you to model together${team ? ` in ${team}` : ""}.`;
  return <AccountForm invitation={secret} welcome={welcome} />;
}

function AccountForm({ invitation, welcome }: { invitation?: string; welcome?: string }) {
  async function signUp(value: Values) {
    const account = { name: value("name"), handle: value("handle"), password: value("password") };
    await call(api.POST("/api/v1/entrance/sign-up", { body: { ...account, invitation } }));
    goIn();
  }
  return (
    <MessagePage title="Create your account">
      {welcome && <p>{welcome}</p>}
      <ProviderButton invitation={invitation} />
      <Form label="Create your account" className="entrance" submit={signUp}>
        <NameAndHandle hint="You sign in with it, and others find you by it." isForSigningIn />
        <NewPassword label="Password" />
        <Button type="submit" tone="primary">
          Create account
        </Button>
      </Form>
      <p className="entrance-help">
        Have one already? <SignInLink className="link in-text" />
      </p>
    </MessagePage>
  );
}

export function ResetPassword() {
  const secret = useFragment();
  const request = useQuery({
    queryKey: ["reset", secret],
    queryFn: () => call(api.POST("/api/v1/entrance/reset", { body: { secret } })),
    ...ASKED_ONCE,
  });
  if (!request.data) {
    return (
      <LinkPending request={request}>
        <SignInLink className="button" />
      </LinkPending>
    );
  }
  const { name, handle } = request.data;
  async function reset(value: Values) {
    const body = { secret, password: value("password") };
    await call(api.PUT("/api/v1/entrance/reset", { body }));
    goIn();
  }
  return (
    <MessagePage title="Choose a new password">
      <p>
        For {name}, whose handle is <strong>{handle}</strong>. This signs out every device, revokes
        every API token and disconnects single sign-on.
      </p>
      <Form label="Choose a new password" className="entrance" submit={reset}>
        <input hidden readOnly autoComplete="username" value={handle ?? ""} />
        <NewPassword label="New password" />
        <Button type="submit" tone="primary">
          Set password and sign in
        </Button>
      </Form>
    </MessagePage>
  );
}
