import { Check, CloudOff, CloudUpload, Download, TriangleAlert } from "lucide-react";
import { useEffect } from "react";
import { download } from "../files/download";
import { Button } from "../ui/Button";
import { Notice } from "../ui/Notice";
import { useConnection, useWorkbench } from "../workbench/context";

const STATUSES = {
  saved: { icon: Check, text: "Saved" },
  saving: { icon: CloudUpload, text: "Saving…" },
  delayed: { icon: TriangleAlert, text: "Not saved yet" },
  connecting: { icon: CloudOff, text: "Reconnecting…" },
  offline: { icon: CloudOff, text: "Offline" },
  stranded: { icon: CloudOff, text: "Offline, not saved" },
};

export function SaveStatus() {
  const status = useConnection(({ link, isUnsaved, delay }) => {
    if (link === "connecting") return "connecting";
    if (link !== "online") return isUnsaved ? "stranded" : "offline";
    if (delay) return "delayed";
    return isUnsaved ? "saving" : "saved";
  });
  const isUnsaved = useConnection((state) => state.isUnsaved);
  useEffect(() => {
    if (!isUnsaved) return;
    const warn = (event: Event) => event.preventDefault();
    window.addEventListener("beforeunload", warn);
    return () => window.removeEventListener("beforeunload", warn);
  }, [isUnsaved]);
  const { icon: Icon, text } = STATUSES[status];
  return (
    // It changes with every key, so it is read on request. The notices announce trouble.
    <span
      className="save-status"
      data-status={status}
      role="status"
      aria-live="off"
      aria-label="Saving"
    >
      <Icon aria-hidden />
      {text}
    </span>
  );
}

export function ConnectionNotices() {
  const { connection } = useWorkbench();
  const isOffline = useConnection(({ link }) => link === "offline");
  const outage = useConnection((state) => state.outage);
  const delay = useConnection((state) => state.delay);
  const rescued = useConnection((state) => state.rescued);
  const retry = (
    <Button small onClick={connection.reconnect}>
      Try now
    </Button>
  );
  return (
    <>
      {isOffline && (
        <Notice label="Connection" tone="warning" icon={CloudOff} actions={retry}>
          {outage ?? "The server does not answer."} Keep typing: your edits stay in this browser,
          and are saved when it is back.
        </Notice>
      )}
      {delay && (
        <Notice label="Storage" tone="warning" icon={TriangleAlert}>
          {delay}
        </Notice>
      )}
      {rescued.map((lost) => (
        <Notice
          key={lost.path + lost.text}
          label="Edits not saved"
          tone="danger"
          icon={TriangleAlert}
          actions={
            <>
              <Button small icon={Download} onClick={() => download(lost.path, lost.text)}>
                Download my text
              </Button>
              <Button small onClick={() => connection.dismiss(lost)}>
                Discard it
              </Button>
            </>
          }
        >
          Your last edits to <code>{lost.path}</code> were not saved. {lost.reason}
        </Notice>
      ))}
    </>
  );
}
