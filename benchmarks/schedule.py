#!/usr/bin/env python3
"""Measures what taking turns costs: compares all engines together with the best one alone on each instance."""

from statistics import geometric_mean

from variants import argument_parser, measure, slowdown

ENGINES = ("tree", "learning", "sat", "local")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--jobs", default=2, type=int)
    args = parser.parse_args()
    rows = measure(args, [[], *(["--engine", engine] for engine in ENGINES)], args.jobs).values()
    # The last column is the best engine on each instance.
    table = [[*row, min(row[1:], key=lambda run: (not run.solved, run.cpu))] for row in rows]
    print(f"| Alone | Solved of {len(table)} | All engines over it | At most |\n| --- | ---: | ---: | ---: |")
    for column, engine in enumerate(("All engines", *ENGINES, "The best on each instance")):
        ratios = [slowdown(row[0], row[column], args.seconds) for row in table if row[column].solved]
        print(f"| {engine} | {len(ratios)} | {geometric_mean(ratios or [1]):.2f} | {max(ratios, default=1):.1f} |")


if __name__ == "__main__":
    main()
