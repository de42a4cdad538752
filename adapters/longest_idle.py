"""A scheduler with a rule of its own: take the wavelength that has been idle longest.

burstcheck simulate --wavelengths 8 --load 5 --bursts 2e4 -- python3 adapters/longest_idle.py
"""

import json
import math
import sys


def main() -> None:
    t_oxc = 0
    least_offset = 0
    booked: list[dict[int, float]] = []  # for each wavelength, when each of its bursts ends
    for line in sys.stdin:
        request = json.loads(line)
        reply: dict[str, int | None] = {"wavelength": None} if request["op"] == "setup" else {}
        if request["op"] == "reset":
            t_oxc = request["t_oxc"]
            least_offset = request["t_setup"] + t_oxc
            booked = [{} for _ in range(request["wavelengths"])]
        elif request["op"] == "release":
            for ends in booked:
                ends.pop(request["id"], None)
        elif request["offset"] >= least_offset:
            first_bit = request["at"] + request["offset"]
            horizons = [max(ends.values(), default=0) for ends in booked]
            idlest = horizons.index(min(horizons))
            if horizons[idlest] <= first_bit - t_oxc:
                live = {burst: end for burst, end in booked[idlest].items() if end > request["at"]}
                length = math.inf if request["length"] is None else request["length"]
                booked[idlest] = live | {request["id"]: first_bit + length}
                reply["wavelength"] = idlest
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
