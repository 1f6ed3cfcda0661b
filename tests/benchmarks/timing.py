"""Timing beside a peer. Run a benchmark as `python -m tests.benchmarks.bench_NAME`."""

import time


def best_times(*calls, rounds=7, seconds=0.05):
    """Seconds for one call of each: the least of `rounds` interleaved runs of about `seconds`."""
    counts = []
    for call in calls:
        call()
        start = time.perf_counter()
        call()
        counts.append(max(1, int(seconds / (time.perf_counter() - start))))
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        for i, (call, count) in enumerate(zip(calls, counts, strict=True)):
            start = time.perf_counter()
            for _ in range(count):
                call()
            best[i] = min(best[i], (time.perf_counter() - start) / count)
    return best


def duration_text(seconds):
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def report(work, ours, peer=None, peer_name="", ratio=None, limit=None):
    """Print one result: against `ratio` times the peer's seconds, or a `limit` in seconds."""
    line = f"{work:<52}{duration_text(ours):>10}"
    if peer is not None:
        line += f"   {peer_name} {duration_text(peer)}, ratio {ours / peer:.2f}"
    if ratio is not None:
        line += f"   target {ratio:g}: {'met' if ours <= ratio * peer else 'MISSED'}"
    if limit is not None:
        line += f"   target {duration_text(limit)}: {'met' if ours <= limit else 'MISSED'}"
    print(line, flush=True)
