"""Projects and their files, as stored."""
