"""Lipari's programs: the `lipari` command, the web server and its workers. All internal."""
