"""The ``queuemodels`` command."""

import os
import sys
from collections.abc import Sequence

from queuemodels.cli.printing import print_error, spell_out_missing_letters
from queuemodels.cli.serving import server_flags
from queuemodels.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    spell_out_missing_letters()
    try:
        arguments, others = server_flags().parse_known_args(argv)
        if others:
            # The commands take a second to import, which the server would do all over again.
            from queuemodels.cli.arguments import build_parser

            arguments = build_parser().parse_args(argv)
        return arguments.run(arguments) or 0
    except InputError as error:
        print_error(error)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
