import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useId, useState } from "react";
import { api, call } from "../api/client";
import { Field } from "../ui/Form";

const LONGEST_NAME = 120;
const LONGEST_HANDLE = 32;
const SHORTEST_PASSWORD = 10;

const handleLike = (name: string) =>
  (
    name
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? []
  )
    .join("-")
    .slice(0, LONGEST_HANDLE)
    .replace(/-$/, "");

interface NameAndHandleProps {
  hint: string;
  now?: { name: string; handle: string | null };
  isForSigningIn?: boolean;
}

/** A new handle follows the name until it is typed in. */
export function NameAndHandle({ hint, now, isForSigningIn }: NameAndHandleProps) {
  const [name, setName] = useState(now?.name ?? "");
  const [handle, setHandle] = useState(now?.handle);
  return (
    <>
      <Field
        label="Name"
        name="name"
        maxLength={LONGEST_NAME}
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <Field
        label="Handle"
        name="handle"
        hint={hint}
        maxLength={LONGEST_HANDLE}
        autoCapitalize="off"
        autoComplete={isForSigningIn ? "username" : "off"}
        value={handle ?? handleLike(name)}
        onChange={({ target }) => setHandle(target.value)}
      />
    </>
  );
}

export const NewPassword = ({ label }: { label: string }) => (
  <Field
    label={label}
    name="password"
    type="password"
    autoComplete="new-password"
    minLength={SHORTEST_PASSWORD}
    hint={`At least ${SHORTEST_PASSWORD} characters. A few unrelated words do well.`}
  />
);

/** Asks for a handle, and suggests people by handle or name. */
export function PersonField() {
  const list = useId();
  const [like, setLike] = useState("");
  const { data: people } = useQuery({
    queryKey: ["suggestions", like],
    queryFn: () => call(api.GET("/api/v1/people", { params: { query: { like } } })),
    enabled: like !== "",
    placeholderData: keepPreviousData,
  });
  return (
    <>
      <Field
        label="Add someone"
        name="handle"
        placeholder="Handle or name"
        maxLength={LONGEST_NAME}
        autoCapitalize="off"
        list={list}
        onChange={({ target }) => setLike(target.value.trim())}
      />
      <datalist id={list}>
        {people?.map(({ id, name, handle }) => (
          <option key={id} value={handle ?? ""} label={name} />
        ))}
      </datalist>
    </>
  );
}
