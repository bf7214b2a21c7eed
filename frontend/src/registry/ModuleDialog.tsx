import { FormDialog, type FormDialogProps } from "../ui/FormDialog";
import "./parts.css";

export const ModuleDialog = (props: FormDialogProps) => (
  <FormDialog className="module-dialog" staysOpen {...props} />
);
