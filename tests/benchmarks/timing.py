from pathlib import Path
from statistics import median
from time import perf_counter


def timed(call, *, budget=1.5, warms=True):
    """The median of up to 21 calls, as many as fit the budget; and the last one's result."""
    if warms:
        call()
    times = []
    while len(times) < 21 and sum(times) < budget:
        began = perf_counter()
        outcome = call()
        times.append(perf_counter() - began)
    return median(times), outcome


def seconds(time):
    return f"{time * 1e3:.3g} ms" if time < 0.9995 else f"{time:.3g} s"


def table(*headers):
    row(*headers)
    print("|---" * len(headers) + "|")


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def peak_megabytes():
    """Of this process alone: `getrusage` counts its parent's too. NaN off Linux."""
    status = Path("/proc/self/status")
    if not status.exists():
        return float("nan")
    return int(status.read_text(encoding="ascii").split("VmHWM:")[1].split()[0]) / 1024
