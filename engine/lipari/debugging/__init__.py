"""The debugger: what went on inside a step and why, breakpoints, steering, and comparing."""
