import { type LucideIcon, Square } from "lucide-react";
import { Button } from "./Button";

interface StartButtonProps {
  label: string;
  icon: LucideIcon;
  isBusy: boolean;
  onCancel: () => void;
}

/** Submits a form that starts long work, and cancels that work while it goes on. */
export function StartButton({ label, icon, isBusy, onCancel }: StartButtonProps) {
  return (
    <Button
      small
      tone="primary"
      type="submit"
      icon={isBusy ? Square : icon}
      onClick={(event) => {
        // Enter in a field also clicks this button, and then starts anew.
        if (!isBusy || event.currentTarget.form?.querySelector("input:focus")) return;
        event.preventDefault();
        onCancel();
      }}
    >
      {isBusy ? "Cancel" : label}
    </Button>
  );
}
