"""From the trees of `syntax` to the core tree.

Each class builds on the one before: `Definitions`, `Variables`, `Sets`, `Functions`, `Expressions`,
`Assignments`, `Steps`, `Machine`, `Formulas`, `Enabling`, `Assembly`.
"""
