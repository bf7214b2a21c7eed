"""Many random runs of a project's model, in rounds that leave nothing behind on the server."""
