#!/usr/bin/env python3
"""Measures what each technique is worth: solves instances with all of them, and without each in turn."""

from statistics import geometric_mean

from variants import argument_parser, measure, slowdown

ENGINES = ("tree", "learning", "sat", "local", "lattice", "simplex", "cores", "neighbourhoods")
PRESOLVE = ("symmetry", "cliques", "terms", "parity", "sac", "merging", "views", "dominance", "narrowing", "creep")
PROPAGATION = ("orders", "energy", "short-tables", "circuit", "throttling", "avx2")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--jobs", default=2, type=int)
    parser.add_argument("--without", default=",".join((*ENGINES, *PRESOLVE, *PROPAGATION)), help="the techniques")
    args = parser.parse_args()
    techniques = args.without.split(",")
    rows = measure(args, [[], *(["--without", technique] for technique in techniques)], args.jobs)
    print(
        f"| Without | Solved of {len(rows)} | Slowdown | Greatest slowdown | On |\n| --- | ---: | ---: | ---: | --- |"
    )
    for column, technique in enumerate(("Nothing", *techniques)):
        solved = sum(row[column].solved for row in rows.values())
        ratios = {
            name: slowdown(row[column], row[0], args.seconds)
            for name, row in rows.items()
            if row[column].solved or row[0].solved
        } or {"": 1}
        worst = max(ratios, key=lambda name: ratios[name])
        print(f"| {technique} | {solved} | {geometric_mean(ratios.values()):.2f} | {ratios[worst]:.1f} | {worst} |")


if __name__ == "__main__":
    main()
