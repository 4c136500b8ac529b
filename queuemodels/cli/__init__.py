"""The ``queuemodels`` command."""

import io
import os
import sys
from collections.abc import Sequence

from queuemodels.cli.arguments import build_parser
from queuemodels.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows console may have no λ
    try:
        arguments = build_parser().parse_args(argv)
        return arguments.run(arguments) or 0
    except InputError as error:
        print(f"queuemodels: {' '.join(str(error).split())}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
