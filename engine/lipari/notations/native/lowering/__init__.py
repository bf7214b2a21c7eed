"""A surface tree to the core tree, once all declarations are known.

Each file adds a layer to the class of the one before: scopes, names, library, terms, places, rules,
patterns, claims.
"""
