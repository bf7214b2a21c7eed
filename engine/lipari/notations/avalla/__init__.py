"""Avalla, the language of scenarios. Its terms and rules are in the notation of the model."""
