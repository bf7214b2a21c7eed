"""Commands that find, update and publish modules."""
