"""The processes in which specifications are checked, run and played back."""
