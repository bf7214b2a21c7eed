"""Finds what each word of a model stands for."""
