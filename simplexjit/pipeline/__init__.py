"""The compiled course of one solve: presolve, scale, crash, iterate, postsolve, verify.

`start.begin` does all that comes before the first pivot, and `drive.drive` all that follows.
"""
