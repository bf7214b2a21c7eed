"""Text to a surface tree, by recursive descent.

The parser is one object. Each file adds a layer to the class of the one before: cursor, layout,
brackets, terms, statements, blocks, binding, controls, services, patterns, claims, signatures,
declarations.
"""
