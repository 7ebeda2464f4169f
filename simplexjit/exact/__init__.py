"""The simplex method in rational arithmetic (Applegate, Cook, Dash and Espinoza, 2007).

It starts from a floating-point basis, and so seldom has more to do than to prove it. There is no
tolerance here. Floats serve only to guess digits, which are then checked.
"""
