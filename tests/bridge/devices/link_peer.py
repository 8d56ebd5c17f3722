"""Another program in the Link group. It prints its time, beat and tempo, and obeys its input."""

import asyncio
import select
import sys
import time

import aalink


async def main():
    link = aalink.Link(float(sys.argv[1]))
    time.sleep(0.05)  # enabled at once, Link may start half a second late
    link.quantum, link.enabled = 4, True
    while True:
        before, phase, after = time.monotonic(), link.phase, time.monotonic()
        if after - before < 0.0002:
            print(before, phase, link.tempo, flush=True)
        if select.select([sys.stdin], [], [], 0.01)[0]:
            match sys.stdin.readline().split():
                case ["tempo", bpm]:
                    link.tempo = float(bpm)
                case ["jump", beats]:
                    link.force_beat(link.beat + float(beats))
                case _:
                    return


asyncio.run(main())
