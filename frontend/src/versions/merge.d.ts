// The editor needs only this package's `diff`. The suffix makes a second copy for the versions'
// dialog, so that the package's views are not part of a project's first load.
declare module "@codemirror/merge?views" {
  export { MergeView, unifiedMergeView } from "@codemirror/merge";
}
