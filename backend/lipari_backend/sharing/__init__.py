"""Giving a project to others: roles, share links, forks and transfers. And its bin."""
