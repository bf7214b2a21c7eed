"""Commands that play and write scenarios."""
