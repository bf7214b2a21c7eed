"""Models on this machine's own disk: what the command, the Python API and `lipari lsp` share."""
