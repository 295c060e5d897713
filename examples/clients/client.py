"""Closes a loop through `satmpc control`. Run it from the repository's root."""

import json
import random
import subprocess

command = ["bin/satmpc", "control", "examples/two-state.yaml"]
with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as satmpc:

    def step(state: list, setpoint: list) -> dict:
        print(json.dumps({"state": state, "setpoint": setpoint}), file=satmpc.stdin, flush=True)
        reply = json.loads(satmpc.stdout.readline() or '{"error": "satmpc has ended"}')
        if "error" in reply:
            raise RuntimeError(reply["error"])
        return reply

    noise = random.Random(1)
    x = [-10.0, -10.0]
    for _ in range(150):
        reply = step(x, [20, None])
        x = [
            0.89 * x[0] + 0.1 * x[1] + noise.gauss(0, 1),
            0.1 * x[0] + 0.89 * x[1] + reply["input"][0] + noise.gauss(0, 1),
        ]
    print(f"x1 = {x[0]:.1f}, {reply['status']}, guaranteed: {reply['guaranteed']}")
