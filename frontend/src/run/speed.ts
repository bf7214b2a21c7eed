import { create } from "zustand";
import { persist } from "zustand/middleware";

/** Steps a second, or null for as many as the server can take. */
export type Speed = number | null;

export const SPEEDS: { value: Speed; label: string }[] = [
  { value: 1, label: "1 step/s" },
  { value: 4, label: "4 steps/s" },
  { value: 15, label: "15 steps/s" },
  { value: 60, label: "60 steps/s" },
  { value: null, label: "Full speed" },
];

export const useSpeed = create(
  persist<{ speed: Speed }>(() => ({ speed: 4 }), { name: "lipari.speed" }),
);
