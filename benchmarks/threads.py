#!/usr/bin/env python3
"""Compares the wall time of several threads with that of one."""

from statistics import geometric_mean

from variants import argument_parser, measure

LEAST_SECONDS = 0.5  # quicker instances are mostly start-up


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--threads", default="2")
    parser.add_argument("--seeds", default="0,1,2", help="each counts as an instance")
    args = parser.parse_args()
    print(f"| Instance | Seed | One thread, s | {args.threads} threads, s | Ratio |\n| --- |{' ---: |' * 4}")
    ratios = []
    for seed in args.seeds.split(","):
        variants = [["--seed", seed, "--threads", threads] for threads in ("1", args.threads)]
        for name, (one, several) in measure(args, variants, jobs=1).items():
            if one.solved and one.wall > LEAST_SECONDS:
                wall = several.wall if several.solved else args.seconds
                ratios.append(wall / one.wall)
                shown = f"{wall:.2f}" if several.solved else "unsolved"
                print(f"| {name} | {seed} | {one.wall:.2f} | {shown} | {ratios[-1]:.2f} |", flush=True)
    print(f"| Geometric mean of {len(ratios)} | | | | {geometric_mean(ratios or [1]):.2f} |")


if __name__ == "__main__":
    main()
