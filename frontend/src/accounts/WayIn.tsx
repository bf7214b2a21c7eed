import { lazy, type ReactNode, Suspense } from "react";
import { useLocation } from "wouter";
import type { Me } from "../api/types";
import { HomeLink, MessagePage, WaitingPage } from "../app/MessagePage";
import { ShareArrival, useShareSecret } from "../sharing/ShareArrival";
import { GuestHome } from "./GuestHome";
import { SignIn, useProviderFailure } from "./SignIn";
import { ResetPassword, SignUp } from "./SignUp";

const Settings = lazy(() => import("./Settings"));
const SETTINGS = /^\/(account|teams(\/\w+)?|people|server|bin)$/;

/** Shows its children, unless the address or the visitor calls for a page about accounts. */
export function WayIn({ me, children }: { me: Me | null; children?: ReactNode }) {
  const [path] = useLocation();
  const secret = useShareSecret();
  const isGuest = !me?.person.handle;
  if (secret) return <ShareArrival secret={secret} />;
  if (path === "/reset") return <ResetPassword />;
  if (path === "/join") return isGuest ? <SignUp /> : <AlreadyIn me={me} />;
  if (path === "/welcome") return isGuest ? <SignIn /> : <AlreadyIn me={me} />;
  if (!me) return <SignIn />;
  if (isGuest && path === "/") return <GuestHome />;
  if (!SETTINGS.test(path)) return children;
  if (isGuest) return <SignIn />;
  return (
    <Suspense fallback={<WaitingPage />}>
      <Settings person={me.person} />
    </Suspense>
  );
}

function AlreadyIn({ me }: { me: Me }) {
  const failure = useProviderFailure();
  return (
    <MessagePage title={failure ? "That did not work" : "You are signed in already"}>
      <p>{failure ?? `You are here as ${me.person.name}. To be someone else, sign out first.`}</p>
      <HomeLink />
    </MessagePage>
  );
}
