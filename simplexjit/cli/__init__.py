"""The `simplexjit` command. Results go to stdout, and everything else to stderr."""

import os
import sys
import warnings
from collections.abc import Sequence

from .commands import COMMANDS
from .common import EXIT_BAD_INPUT, EXIT_CLOSED_PIPE, EXIT_INTERRUPTED
from .parser import build_parser

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = build_parser()
    options, unknown = parser.parse_known_args(arguments)
    failure = getattr(options, "failure", EXIT_BAD_INPUT)
    if unknown:
        parser.set_defaults(failure=failure)
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _complain("warning", message)
        try:
            code = COMMANDS[options.command](options)
            sys.stdout.flush()
            return code
        except KeyboardInterrupt:
            _complain("stopped", "interrupted")
            return EXIT_INTERRUPTED
        except BrokenPipeError:  # the reader, such as `head`, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return EXIT_CLOSED_PIPE
        except OSError as error:
            _complain("error", f"{error.filename}: {error.strerror}" if error.filename else error)
        except (ValueError, TypeError, ImportError, IndexError, MemoryError) as error:
            _complain("error", error)
    return failure


def main_as_glpsol() -> int:
    """The program `simplexjit-glpsol`, for clients that take only the path of one."""
    return main(["glpsol", *sys.argv[1:]])


def _complain(kind: str, message: object) -> None:
    print(f"simplexjit: {kind}: {' '.join(str(message).split())}", file=sys.stderr)
