"""The one verifier. It sees only the user's model and a claimed solution, and trusts neither.

It accepts at once only what is *clear*: true but for round-off, at any scale of the rows and
columns. The rest is in doubt, and `remedies.py` settles it.
"""
