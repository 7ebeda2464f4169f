"""Reading large files in kernels.

They know only the plain statements that programs write. At anything else, an error included, they
give up, and the readers in Python, which define the formats, read the file from its start.
"""
