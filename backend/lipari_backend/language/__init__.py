"""The language service for the page: its questions, and the worker that answers them."""
