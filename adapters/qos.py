"""RPS, ERPS and EDS on JET, taking the lowest wavelength. Copy it, and put your own behind `Port`.

burstcheck fuzz --qos rps,erps,eds --scheme jet --pick first-fit -- python3 adapters/qos.py
"""

import json
import math
import sys
from typing import Any, NamedTuple

BILLION = 10**9


class Burst(NamedTuple):
    label: int
    rank: int  # its class: 0 is the highest, and best effort is the last
    start: int
    end: float  # infinite if the length is unannounced


class Port:
    def __init__(self, reset: dict[str, Any]) -> None:
        if reset["qos"] not in ("rps", "erps", "eds") or reset["scheme"] != "jet":
            sys.exit("this adapter knows only --qos rps,erps,eds --scheme jet")
        self.settings = reset
        self.guarantees: list[dict[str, int]] = reset["guarantees"]
        self.best_effort = len(self.guarantees)
        self.offered = [0] * (self.best_effort + 1)
        self.lost = [0] * (self.best_effort + 1)
        self.live: list[list[Burst]] = [[] for _ in range(reset["wavelengths"])]

    def distance(self, rank: int) -> int:
        loss = self.lost[rank] * BILLION // max(self.offered[rank], 1)
        return max(self.guarantees[rank]["threshold"] - loss, 0)

    def yields(self, rank: int, chance: int) -> bool:
        return chance * self.guarantees[rank]["guard"] < self.distance(rank) * BILLION

    def loser(self, rank: int, present: set[int], chance: int) -> int | None:
        """The class that gives way, of those that have a burst to pre-empt."""
        guaranteed = rank != self.best_effort
        if self.settings["qos"] == "eds" or not (
            guaranteed or self.settings["best_effort"] == "bep"
        ):
            return None
        own = self.distance(rank) if guaranteed else 0
        others = [(self.distance(other), other) for other in present - {self.best_effort}]
        distance, furthest = max(others, default=(0, 0))
        if distance > own and self.yields(furthest, chance):
            return furthest
        if guaranteed and self.settings.get("guaranteed") == "ratio" and self.yields(rank, chance):
            return None
        lowest = max(present, default=0)
        outranks = self.settings["qos"] == "erps" and own == 0
        return lowest if lowest > rank and (lowest == self.best_effort or outranks) else None

    def place(self, new: Burst, chance: int) -> tuple[int | None, Burst | None]:
        """The wavelength for a burst, and the burst that it pre-empts."""
        higher = range(new.rank) if self.settings["qos"] == "eds" else []
        if not all(self.yields(rank, chance) for rank in higher):
            return None, None
        victims: dict[int | None, tuple[int, Burst]] = {}
        for wavelength, live in enumerate(self.live):
            in_the_way = [old for old in live if old.start < new.end and new.start < old.end]
            if not in_the_way:
                return wavelength, None
            if len(in_the_way) == 1:
                victims.setdefault(in_the_way[0].rank, (wavelength, in_the_way[0]))
        present = {victim.rank for _, victim in victims.values()}
        return victims.get(self.loser(new.rank, present, chance), (None, None))

    def setup(self, request: dict[str, Any]) -> dict[str, int | None]:
        rank, first = request["class"], request["at"] + request["offset"]
        end = math.inf if request["length"] is None else first + request["length"]
        new = Burst(request["id"], rank, first - self.settings["t_oxc"], end)
        late = request["offset"] < self.settings["t_setup"] + self.settings["t_oxc"]
        wavelength, victim = (None, None) if late else self.place(new, request["chance"])
        self.offered[rank] += 1
        if wavelength is None:
            self.lost[rank] += 1
        else:
            self.live[wavelength].append(new)
        if victim is not None:
            self.lost[victim.rank] += 1
        self.forget(None if victim is None else victim.label, request["at"])
        if self.offered[rank] >= self.settings.get("memory", math.inf):
            self.offered[rank] = (self.offered[rank] + 1) // 2
            self.lost[rank] = (self.lost[rank] + 1) // 2
        return {"wavelength": wavelength, "preempts": None if victim is None else victim.label}

    def forget(self, label: int | None, at: int) -> None:
        self.live = [[b for b in live if b.label != label and b.end > at] for live in self.live]


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        reply: dict[str, int | None] = {}
        if request["op"] == "reset":
            port = Port(request)
        elif request["op"] == "setup":
            reply = port.setup(request)
        elif request["op"] == "release":
            port.forget(request["id"], request["at"])
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
