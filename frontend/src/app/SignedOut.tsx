import { useSearchParams } from "wouter";
import { MessagePage } from "./MessagePage";

export function SignedOut() {
  const [search] = useSearchParams();
  const expired = search.get("sign-in") === "expired";
  return (
    <MessagePage title={expired ? "That link no longer works" : "Sign in to Lipari"}>
      <p>
        {expired
          ? "A sign-in link works only once."
          : "Open the sign-in link that Lipari printed in the terminal when it started."}{" "}
        For a new link, start it again:
      </p>
      <code className="terminal">lipari serve</code>
      <p>Your projects and runs stay as they are.</p>
    </MessagePage>
  );
}
