"""Exploring a project's models. Each person has one exploration in a project: the latest."""
