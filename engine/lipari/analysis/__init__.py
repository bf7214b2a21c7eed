"""What can be told about a specification without running it."""
