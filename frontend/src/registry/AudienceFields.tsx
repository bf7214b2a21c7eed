import { Building2, Globe, Lock } from "lucide-react";
import { useState } from "react";
import type { Audience } from "./api";

type Visibility = Audience["visibility"];

const VISIBILITIES = {
  teams: { title: "Private", icon: Lock, who: "and chosen teams" },
  server: { title: "This server", icon: Building2, who: "Everyone with an account here" },
  public: { title: "Public", icon: Globe, who: "Anyone, and other servers" },
};

export function VisibilityBadge({ visibility }: { visibility: Visibility }) {
  const { title, icon: Icon } = VISIBILITIES[visibility];
  return (
    <span className="badge">
      <Icon aria-hidden />
      {title}
    </span>
  );
}

const handlesIn = (text: string) => text.split(/[\s,]+/).filter(Boolean);

interface AudienceFieldsProps {
  /** The module's. */
  name: string;
  value: Audience;
  onChange: (value: Audience) => void;
}

export function AudienceFields({ name, value, onChange }: AudienceFieldsProps) {
  const [typed, setTyped] = useState("");
  const teams = (value.teams ?? []).join(", ");
  return (
    <>
      <fieldset className="module-options">
        <legend>Readers</legend>
        {(Object.keys(VISIBILITIES) as Visibility[]).map((visibility) => (
          <label key={visibility}>
            <input
              type="radio"
              name="visibility"
              checked={value.visibility === visibility}
              onChange={() => onChange({ ...value, visibility })}
            />
            {VISIBILITIES[visibility].title}
            <span className="muted">
              {visibility === "teams" && `${name.split("/")[0]} `}
              {VISIBILITIES[visibility].who}
            </span>
          </label>
        ))}
      </fieldset>
      {value.visibility === "teams" && (
        <label>
          Teams that may read it
          <input
            className="field"
            placeholder="Their handles, with commas between"
            spellCheck={false}
            autoCapitalize="off"
            value={handlesIn(typed).join(", ") === teams ? typed : teams}
            onChange={({ target }) => {
              setTyped(target.value);
              onChange({ ...value, teams: handlesIn(target.value) });
            }}
          />
        </label>
      )}
    </>
  );
}
