"""The entry point: each subcommand's module adds its own parser."""

import argparse
import sys

from . import book, explore, init, lab, refresh, run


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="reliability-workbook",
        description="Run, publish and open the structural reliability workbook.",
    )
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (run, book, init, lab, explore, refresh):
        module.add_parser(subparsers)
    args, more = parser.parse_known_args(arguments)
    if more and "options" not in args:
        parser.error(f"unrecognised arguments: {' '.join(more)}")
    args.options = more
    try:
        return args.handler(args)
    except (ValueError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
