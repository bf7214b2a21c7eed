"""PlusCal, from a `.tla` file and its `.cfg`, as a control-state ASM."""
