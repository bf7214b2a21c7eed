"""Playing, saving and generating the scenarios of a project."""
