import { api, call, ME, queries } from "../api/client";
import type { Me } from "../api/types";
import { forgetAllCopies, unsavedTexts } from "../documents/browserCopies";
import { ask } from "../ui/ask";
import { toastFailure } from "../ui/toast";

export async function changeProfile(body: { name: string; handle?: string }) {
  const person = await call(api.PATCH("/api/v1/me", { body }));
  queries.setQueryData<Me>(ME, (me) => me && { ...me, person });
}

export function askForGuestName(name: string) {
  ask({
    title: "Your name",
    description: "Others see it at your cursor and on your comments.",
    field: { label: "Name", value: name },
    confirm: "Save",
    submit: (name) => changeProfile({ name }),
  });
}

async function signOut() {
  await call(api.POST("/api/v1/sign-out"));
  await forgetAllCopies();
  location.assign("/");
}

/** Asks first only if something would be lost: unsaved edits, or the way back in. */
export async function askToSignOut() {
  try {
    const account = await call(api.GET("/api/v1/account"));
    const warnings = [
      unsavedTexts().length > 0 &&
        "This browser has edits that are not saved yet. They will be lost.",
      !(account.has_password || account.uses_provider) &&
        "You have no password, so you will need a new link to sign in again.",
    ].filter(Boolean);
    if (warnings.length === 0) return await signOut();
    const description = warnings.join(" ");
    ask({ title: "Sign out?", description, confirm: "Sign out", danger: true, submit: signOut });
  } catch (failure) {
    toastFailure(failure);
  }
}

export function askToEndVisit() {
  ask({
    title: "End your visit?",
    description: "This browser forgets the projects shared with it, with any unsaved edits.",
    confirm: "End visit",
    submit: signOut,
  });
}
