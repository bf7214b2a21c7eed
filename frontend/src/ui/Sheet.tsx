import { X } from "lucide-react";
import { Dialog } from "radix-ui";
import type { ReactNode } from "react";
import { IconButton } from "./Button";
import { useFocusReturn } from "./useFocusReturn";
import "./forms.css";

interface SheetProps {
  title: string;
  description: string;
  onClose: () => void;
  children: ReactNode;
}

/** A dialog that holds more than one question. */
export function Sheet({ title, description, onClose, children }: SheetProps) {
  const returnFocus = useFocusReturn();
  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content className="dialog sheet" onCloseAutoFocus={returnFocus}>
          <div className="sheet-heading">
            <Dialog.Title className="truncate spacer">{title}</Dialog.Title>
            <IconButton label="Close" icon={X} onClick={onClose} />
            <Dialog.Description className="muted">{description}</Dialog.Description>
          </div>
          {children}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
