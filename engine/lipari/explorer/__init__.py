"""Visits every reachable state, by giving the one evaluator every answer in turn."""
