"""A scheduler for all six schemes and six picks. Copy it, and put your own behind `Port`.

burstcheck fuzz --scheme jet -- python3 adapters/scheduler.py
"""

import json
import math
import sys
from typing import Any, NamedTuple


class Reservation(NamedTuple):
    burst: int
    start: int
    end: float  # infinite if the length is unannounced


class Port:
    def __init__(self, reset: dict[str, Any]) -> None:
        self.scheme: str = reset["scheme"]
        self.pick: str = reset["pick"]
        self.t_setup: int = reset["t_setup"]
        self.t_oxc: int = reset["t_oxc"]
        self.live: list[list[Reservation]] = [[] for _ in range(reset["wavelengths"])]
        self.finished: list[float] = [0] * reset["wavelengths"]  # the latest end that has passed
        self.last = -1  # the wavelength reserved last

    def admits(self, wavelength: int, at: int, new: Reservation) -> bool:
        live = self.live[wavelength]
        if self.scheme == "jet":
            return all(old.end <= new.start or new.end <= old.start for old in live)
        if self.scheme == "jit+" and len(live) > 1:
            return False
        free_by = {"jit": at, "e-jit": at + self.t_setup}.get(self.scheme, new.start)
        return all(old.end <= free_by for old in live)

    def cost(self, wavelength: int, new: Reservation) -> tuple[float, float]:
        live = self.live[wavelength]
        ends = (old.end for old in live if old.end <= new.start)
        start = max(ends, default=self.finished[wavelength])
        stop = min((old.start for old in live if old.end > new.start), default=math.inf)
        if self.pick == "min-ev" and stop < math.inf:
            return (0, stop)
        if self.pick == "best-fit" and stop < math.inf:
            return (0, stop - start)
        return (1, -start)

    def expire(self, at: int) -> None:
        for wavelength, live in enumerate(self.live):
            for old in [old for old in live if old.end <= at]:
                self.finished[wavelength] = max(self.finished[wavelength], old.end)
                live.remove(old)

    def setup(self, burst: int, at: int, offset: int, length: int | None, draw: int) -> int | None:
        if offset < self.t_setup + self.t_oxc:
            return None
        self.expire(at)
        end = math.inf if length is None else at + offset + length
        new = Reservation(burst, at + offset - self.t_oxc, end)
        admissible = [w for w in range(len(self.live)) if self.admits(w, at, new)]
        if not admissible:
            return None
        if self.pick in ("first-fit", "any"):
            chosen = admissible[0]
        elif self.pick == "next-fit":
            chosen = min(admissible, key=lambda wavelength: wavelength <= self.last)
        elif self.pick == "random":
            chosen = admissible[draw % len(admissible)]
        else:
            chosen = min(admissible, key=lambda wavelength: self.cost(wavelength, new))
        self.live[chosen].append(new)
        self.last = chosen
        return chosen

    def release(self, burst: int, at: int) -> None:
        self.expire(at)
        self.live = [[old for old in live if old.burst != burst] for live in self.live]


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        reply: dict[str, int | None] = {}
        if request["op"] == "reset":
            port = Port(request)
        elif request["op"] == "setup":
            burst, at, offset, length = (request[key] for key in ("id", "at", "offset", "length"))
            reply["wavelength"] = port.setup(burst, at, offset, length, request.get("draw", 0))
        elif request["op"] == "release":
            port.release(request["id"], request["at"])
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
