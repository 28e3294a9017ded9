"""Times parking 40 cars on 150 tracks, beside the start-up of the command."""

import random
import statistics
import sys
import time
from pathlib import Path

from startup import seconds

from railpull import Car, Track, Yard, park

YARDS = 30
LENGTHS = (12.04, 15.74, 19.9, 23.26)


def case(rng: random.Random, *, full: bool, measured: bool) -> tuple[Yard, list[Car]]:
    """Tracks have 36 places, and if they are `measured`, a usable length of 500 to 600 m."""

    def track(name: int) -> Track:
        count = rng.randint(27, 30) if full else rng.randint(0, 30)
        cars = [Car("A", f"T {name}{at:03}", length=rng.choice(LENGTHS)) for at in range(count)]
        return Track(name, cars, capacity=36, length=rng.uniform(500, 600) if measured else None)

    train = [Car("A", f"X {at}", length=rng.choice(LENGTHS)) for at in range(40)]
    return Yard(map(track, range(1, 151))), train


def main() -> None:
    command = [str(Path(sys.executable).with_name("railpull")), "park", "--help"]
    start_up = statistics.median(seconds(command) for _ in range(15))
    print(f"Start-up: {1000 * start_up:.0f} ms\n| yard | median | slowest | proved |")
    for full, measured in ((False, False), (False, True), (True, False), (True, True)):
        times, proved = [], 0
        for seed in range(YARDS):
            yard, train = case(random.Random(seed), full=full, measured=measured)
            start = time.process_time()
            proved += park(yard, train).status == "optimal"
            times.append((time.process_time() - start) / start_up)
        name = f"{'nearly full' if full else 'half full'}{', with lengths' * measured}"
        print(f"| {name} | {statistics.median(times):.3f} | {max(times):.3f} | {proved} |")


if __name__ == "__main__":
    main()
