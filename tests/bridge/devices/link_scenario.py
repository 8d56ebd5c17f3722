"""Plays with a second Link peer, and prints the facts as JSON. Run it in a network namespace."""

import json
import subprocess
import sys
import threading
import time
from pathlib import Path

import scbridge as sb
from scbridge.patterns import Pbind, Ppar
from scbridge.sc import osc
from scbridge.sc.monotonic import monotonic

# Of two groups that meet, one that is half a second older sets the tempo; else chance decides.
# A group may also begin half a second after it was asked to.
SENIORITY_SECONDS = 1.1
facts = {"heard": [], "group": [], "long notes": []}


class Peer:
    def __init__(self, bpm):
        command = [sys.executable, Path(__file__).with_name("link_peer.py"), str(bpm)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen(command, text=True, **pipes)
        self.process.stdout.readline()
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self):
        for line in self.process.stdout:
            facts["group"].append([float(word) for word in line.split()])

    def say(self, line):
        print(line, file=self.process.stdin, flush=True)


def note_timetags(server):
    send, long_notes = server.send, {}

    def noting(when, messages, **options):
        if any(one.startswith(b"/s_new") and b"default" in one for one in messages):
            facts["heard"].append(when + server.output_latency)
        for one in messages:
            if one.startswith(b"/s_new") and b"sample" in one:
                node = osc.arguments_of(one)[1]
                long_notes[node] = [when + server.output_latency, None]
                facts["long notes"].append(long_notes[node])
            elif one.startswith(b"/n_set") and (told := osc.arguments_of(one))[0] in long_notes:
                long_notes[told[0]][1] = told[2]  # its new sustain
        send(when, messages, **options)

    server.send = noting


def mark(name):
    facts[name] = {"time": monotonic(), "bpm": bridge.bpm, "peers": link.peers}


with sb.boot(driver="dummy", latency=0.4, limiter=False) as bridge:
    note_timetags(bridge._session.server)
    clicks = Pbind(dur=0.5, legato=0.1, rel=0.01)
    if sys.argv[1] == "join":
        peer = Peer(233)
        time.sleep(SENIORITY_SECONDS)
        link = sb.link()
        assert sb.link() is link
        mark("joined")
        Ppar([clicks, Pbind(instrument=sb.sample([0.1] * 99_999), dur=2, legato=1)]).play()
        bridge.wait(5)
        peer.say("tempo 300")
        mark("led")
        bridge.wait(7)
        mark("followed")
        bridge.bpm = 260
        mark("leading")
        bridge.wait(6)
        mark("was followed")
        link.close()
        peer.say("jump 1.8")
        mark("left")
        bridge.wait(4)  # left alone, the peer has begun a new group
        link = sb.link()
        mark("rejoined")
        bridge.wait(12)
    else:
        bridge.bpm = 30
        link = sb.link()
        bridge.bpm = 240
        bridge._sequencer.prepare(clicks)
        mark("alone")
        clicks.play()
        time.sleep(SENIORITY_SECONDS - 0.6)  # our search took the rest
        peer = Peer(100)
        bridge.wait(6)
    mark("end")
    time.sleep(0.5)
    peer.say("quit")
    peer.process.wait()
assert link.peers == 0
print(json.dumps(facts))
