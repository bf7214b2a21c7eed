"""The operators and functions that every notation may use. Pure functions of values."""
