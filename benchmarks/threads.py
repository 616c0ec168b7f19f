#!/usr/bin/env python3
"""Compares the wall time of several threads with that of one."""

from statistics import geometric_mean

from variants import argument_parser, measure

LEAST_SECONDS = 0.5  # quicker instances are mostly start-up


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--threads", default="2")
    args = parser.parse_args()
    print(f"| Instance | One thread, s | {args.threads} threads, s | Ratio |\n| --- | ---: | ---: | ---: |")
    ratios = []
    for name, (one, several) in measure(args, [[], ["--threads", args.threads]], jobs=1).items():
        if one.solved and one.wall > LEAST_SECONDS:
            wall = several.wall if several.solved else args.seconds
            ratios.append(wall / one.wall)
            print(
                f"| {name} | {one.wall:.2f} | {wall:.2f}{'' if several.solved else ', unsolved'} | {ratios[-1]:.2f} |"
            )
    print(f"| Geometric mean of {len(ratios)} | | | {geometric_mean(ratios or [1]):.2f} |")


if __name__ == "__main__":
    main()
