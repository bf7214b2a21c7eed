import { KeyRound, Monitor, Smartphone } from "lucide-react";
import { useState } from "react";
import { api, call } from "../api/client";
import { OwnRuns } from "../storage/OwnRuns";
import { ask } from "../ui/ask";
import { Button } from "../ui/Button";
import { Pending } from "../ui/Empty";
import { Entry } from "../ui/Entry";
import { Field, Form, type Values } from "../ui/Form";
import { ago, onDay } from "../ui/format";
import { toast } from "../ui/toast";
import { askToSignOut, changeProfile } from "./actions";
import { NameAndHandle, NewPassword } from "./fields";
import { daysIn, expiry, LifetimeSelect } from "./lifetimes";
import { PageHeading, Secret, Section } from "./parts";
import { change, changeOrToast, useEntrance, usePeopleQuery } from "./requests";
import type { Account, Identity, Token } from "./types";

const revoking = ({ id }: Token) =>
  api.DELETE("/api/v1/account/tokens/{token_id}", { params: { path: { token_id: id } } });

const lastUse = ({ used_at }: Token) => (used_at ? `Last used ${ago(used_at)}` : "Never used");

async function saveProfile(value: Values) {
  await changeProfile({ name: value("name"), handle: value("handle") });
  toast("Your profile is saved.");
}

async function setPassword(value: Values, form: HTMLFormElement) {
  const body = { current: value("current"), password: value("password") };
  await change(api.PUT("/api/v1/account/password", { body }));
  form.reset();
  toast("Your password is set, and your other devices are signed out.");
}

export function AccountPage({ person }: { person: Identity }) {
  const request = usePeopleQuery(["account"], () => call(api.GET("/api/v1/account")));
  const account = request.data;
  return (
    <>
      <PageHeading title="Account">Who you are to others, and your ways in.</PageHeading>
      <Section title="Profile">
        <Form label="Your name and handle" submit={saveProfile}>
          <NameAndHandle now={person} hint="You sign in and publish modules with it." />
          <div className="form-buttons">
            <Button type="submit">Save</Button>
          </div>
        </Form>
      </Section>
      {account ? (
        <>
          <Password account={account} handle={person.handle ?? ""} />
          <Provider account={account} />
          <Devices account={account} />
          <ApiTokens tokens={account.api_tokens} />
          <OwnRuns />
        </>
      ) : (
        <Pending what="your account" request={request} />
      )}
    </>
  );
}

function Password({ account, handle }: { account: Account; handle: string }) {
  const action = account.has_password ? "Change password" : "Set password";
  const about = account.has_password
    ? "Changing it signs out your other devices."
    : "You have none yet. With one, you can sign in from any browser.";
  return (
    <Section title="Password" about={about}>
      <Form label={action} submit={setPassword}>
        <input hidden readOnly autoComplete="username" value={handle} />
        {account.has_password && (
          <Field
            label="Current password"
            name="current"
            type="password"
            autoComplete="current-password"
          />
        )}
        <NewPassword label="New password" />
        <div className="form-buttons">
          <Button type="submit">{action}</Button>
        </div>
      </Form>
    </Section>
  );
}

function Provider({ account: { uses_provider: isConnected } }: { account: Account }) {
  const provider = useEntrance().data?.provider;
  if (!provider) return null;
  async function toggle() {
    if (isConnected) return change(api.DELETE("/api/v1/account/provider"));
    location.assign((await call(api.POST("/api/v1/account/provider"))).url);
  }
  const about = `${isConnected ? "You can" : "Connect your account to"} sign in with ${provider}.`;
  return (
    <Section title="Single sign-on" about={about}>
      <Form label={provider} className="in-a-row" submit={toggle}>
        <Button type="submit">{isConnected ? "Disconnect" : "Connect"}</Button>
      </Form>
    </Section>
  );
}

function Devices({ account }: { account: Account }) {
  return (
    <Section title="Signed-in devices" about="Sign out any that you do not recognise.">
      <ul className="entries">
        {account.devices.map((device) => {
          const isThis = device.id === account.this_device;
          return (
            <Entry
              key={device.id}
              mark={/iPhone|Android/.test(device.name) ? Smartphone : Monitor}
              title={device.name || "A browser"}
              badge={isThis && "this device"}
              detail={`Signed in on ${onDay(device.created_at)} · ${lastUse(device)}`}
            >
              <Button small onClick={isThis ? askToSignOut : () => changeOrToast(revoking(device))}>
                Sign out
              </Button>
            </Entry>
          );
        })}
      </ul>
    </Section>
  );
}

function ApiTokens({ tokens }: { tokens: Token[] }) {
  const [secret, setSecret] = useState<string>();
  async function create(value: Values, form: HTMLFormElement) {
    const body = { name: value("name"), days: daysIn(value) };
    setSecret((await change(api.POST("/api/v1/account/tokens", { body }))).secret);
    form.reset();
  }
  const askToRevoke = (token: Token) =>
    ask({
      title: `Revoke “${token.name}”?`,
      description: "Whatever uses it stops working at once.",
      confirm: "Revoke",
      danger: true,
      submit: () => change(revoking(token)).then(() => setSecret(undefined)),
    });
  return (
    <Section
      title="API tokens"
      about="A program with a token acts as you, but cannot change your ways in."
    >
      <Form label="New API token" className="in-a-row" submit={create}>
        <Field label="What it is for" name="name" placeholder="Publishing from my laptop" />
        <LifetimeSelect days="365" />
        <Button type="submit">Create token</Button>
      </Form>
      {secret && <Secret label="New token" text={secret} advice="Keep it like a password." />}
      <ul className="entries">
        {tokens.map((token) => (
          <Entry
            key={token.id}
            mark={KeyRound}
            title={token.name}
            detail={`${lastUse(token)} · ${expiry(token.expires_at)}`}
          >
            <Button small onClick={() => askToRevoke(token)}>
              Revoke
            </Button>
          </Entry>
        ))}
      </ul>
    </Section>
  );
}
