"""An E-JIT+ core. Copy it, and put your own node behind `Core`.

burstcheck fuzz --node core --protocol e-jit+ -- python3 adapters/node.py
"""

import json
import sys
from dataclasses import dataclass, field
from typing import Any

Json = dict[str, Any]


@dataclass
class Burst:
    length: int | None
    offset: int
    output: int | None
    timers: dict[str, int] = field(default_factory=dict)  # the time left on each


def send(to: str, message: str, *fields: int | None) -> Json:
    return {"do": "send", "to": to, "message": message, "fields": fields}


class Core:
    def __init__(self, reset: Json) -> None:
        self.t_setup: int = reset["t_setup"]
        self.hold: int = reset["parameters"]["KA_Hold"]
        self.bursts: dict[int, Burst] = {}

    def elapse(self, ticks: int) -> None:
        for burst in self.bursts.values():
            burst.timers = {name: left - ticks for name, left in burst.timers.items()}

    def timers(self) -> list[tuple[int, str, int]]:
        return [(label, *t) for label, burst in self.bursts.items() for t in burst.timers.items()]

    def handle(self, request: Json) -> list[Json]:
        label, message = request["id"], request.get("message")
        burst = self.bursts.get(label)
        if burst is None:
            return self.admit(request) if message == "Setup" else []
        if request["op"] == "checked":
            if request["error"] != 0 or burst.output is None:
                return self.close(label, send("upstream", "Failure"))
            return self.forward(burst)
        if message == "Keepalive":
            burst.timers["KA_Timer"] = self.hold
            return [send("downstream", "Keepalive")]
        if message in ("Release", "Failure"):
            onward = "downstream" if request["from"] == "upstream" else "upstream"
            return self.close(label, send(onward, message))
        return self.close(label)  # either timer has run out

    def admit(self, request: Json) -> list[Json]:
        length, offset, wavelength = request["fields"]
        offset = max(0, offset - request.get("waited", 0))
        self.bursts[request["id"]] = Burst(length, offset, request.get("grant"))
        light = {"input": wavelength, "offset": offset, "length": length}
        switch: list[Json] = [{"do": "evict", **light}, {"do": "reserve", **light}, {"do": "check"}]
        return [*switch, {"do": "notify", "notice": "Open"}]

    def forward(self, burst: Burst) -> list[Json]:
        offset = max(0, burst.offset - self.t_setup)
        burst.timers["KA_Timer"] = offset + self.hold
        if burst.length is not None:
            burst.timers["Burst_Timer"] = offset + burst.length
        setup = send("downstream", "Setup", burst.length, offset, burst.output)
        return [setup, {"do": "configure_in_turn"}]

    def close(self, label: int, *messages: Json) -> list[Json]:
        del self.bursts[label]
        return [*messages, {"do": "notify", "notice": "Close"}, {"do": "free"}]


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        outputs: list[Json] = []
        if request["op"] == "reset":
            core = Core(request)
        elif request["op"] == "elapse":
            core.elapse(request["ticks"])
        else:
            outputs = core.handle(request)
        print(json.dumps({"outputs": outputs, "timers": core.timers()}), flush=True)


if __name__ == "__main__":
    main()
