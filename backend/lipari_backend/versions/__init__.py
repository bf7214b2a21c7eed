"""A project as it was at earlier times: keeping, comparing and restoring versions."""
