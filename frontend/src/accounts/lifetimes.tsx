import { Select, type Values } from "../ui/Form";
import { onDay } from "../ui/format";

export const expiry = (moment: string | null) =>
  moment ? `Expires on ${onDay(moment)}` : "Never expires";

const LIFETIMES: [string, string][] = [
  ["1", "For a day"],
  ["7", "For a week"],
  ["30", "For 30 days"],
  ["365", "For a year"],
  ["", "Until revoked"],
];

export const LifetimeSelect = ({ days }: { days: string }) => (
  <Select label="Lifetime" name="days" options={LIFETIMES} defaultValue={days} />
);

export const daysIn = (value: Values) => Number(value("days")) || null;
