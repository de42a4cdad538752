"""A switch of backward.toml, written by hand, to be tested against that file.

burstcheck fuzz --node core --protocol backward.toml -- python3 backward_core.py
"""

import json
import sys
from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]


@dataclass
class Burst:
    hold: int
    labels: int  # a bit for each wavelength
    is_checked: bool = False
    timer: int | None = None


def send(to: str, message: str, *fields: int) -> Json:
    return {"do": "send", "to": to, "message": message, "fields": fields}


class Switch:
    def __init__(self, reset: Json) -> None:
        self.light: Json = {"offset": reset["t_setup"] + reset["t_oxc"], "length": None}
        self.bursts: dict[int, Burst] = {}

    def handle(self, request: Json) -> list[Json]:
        label, message = request["id"], request.get("message")
        burst = self.bursts.get(label)
        if burst is None:
            return self.look(request) if message == "Path" else []
        if request["op"] == "checked":
            if request["error"] != 0 or burst.labels == 0:
                return self.forget(label, send("upstream", "Failure"))
            burst.is_checked, burst.timer = True, burst.hold
            return [send("downstream", "Path", burst.hold, burst.labels)]
        if message == "Resv":
            return self.reserve(burst, request["fields"][0], request.get("grant"))
        if message == "Connect":
            return [{"do": "configure"}, send("downstream", "Connect")]
        if message == "Ready":
            return [send("upstream", "Ready")]
        if message == "Failure":
            return self.forget(label, send("upstream", "Failure"))
        if message == "Release" and burst.is_checked:
            return self.forget(label, send("downstream", "Release", *request["fields"]))
        return self.forget(label)

    def look(self, request: Json) -> list[Json]:
        hold, labels = request["fields"]
        self.bursts[request["id"]] = Burst(hold, labels & request["free"])
        return [{"do": "available", "among": labels, **self.light}, {"do": "check"}]

    def reserve(self, burst: Burst, wavelength: int, grant: int | None) -> list[Json]:
        asked = {"do": "reserve_output", "output": wavelength, "input": wavelength, **self.light}
        if grant == wavelength:
            return [asked, send("upstream", "Resv", wavelength)]
        burst.timer = 0
        return [asked, send("upstream", "Failure"), send("downstream", "Release", 0)]

    def forget(self, label: int, *outputs: Json) -> list[Json]:
        del self.bursts[label]
        return [*outputs, {"do": "free"}]


for line in sys.stdin:
    request: Json = json.loads(line)
    outputs: list[Json] = []
    if request["op"] == "reset":
        switch = Switch(request)
    elif request["op"] == "elapse":
        for burst in switch.bursts.values():
            if burst.timer is not None:
                burst.timer -= request["ticks"]
    else:
        outputs = switch.handle(request)
    timers = [
        (label, "Timer", b.timer) for label, b in switch.bursts.items() if b.timer is not None
    ]
    print(json.dumps({"outputs": outputs, "timers": timers}), flush=True)
