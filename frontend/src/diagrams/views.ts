export { DiagramChooser } from "./DiagramChooser";
export { DiagramPanel } from "./DiagramPanel";
export { SequencePanel } from "./SequencePanel";
