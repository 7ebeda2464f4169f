"""Presolve (Andersen and Andersen, 1995): one family of reductions a file, each beside its undo.

A reduction records a `Step`. Undoing the steps in reverse turns a basic optimal solution of the
reduced model into one of the original: values, duals and statuses.
"""
