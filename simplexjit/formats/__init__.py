from .files import read_text
from .mps_reader import read_mps
def read(path): return read_mps(path, read_text(path))
