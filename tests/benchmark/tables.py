"""How figures are printed."""

from statistics import median


def table(heading, *rows):
    for row in (heading, ["---"] * len(heading), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)


def ms(seconds):
    return f"{seconds * 1000:.{2 if seconds < 0.001 else 1}f} ms"


def spread(samples):
    percentile = samples[int(len(samples) * 0.95)]
    return f"median {ms(median(samples))}, 95% {ms(percentile)}, worst {ms(samples[-1])}"
