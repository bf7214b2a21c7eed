"""Commands about a model's text, which need not run it."""
