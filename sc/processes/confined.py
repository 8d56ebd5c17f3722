"""A script that becomes another program, which can then write only within the given folders.

    confined.py FOLDER... -- COMMAND...

It uses Linux's Landlock. On a kernel without that, the program runs as it would have.
"""

import ctypes
import os
import struct
import sys

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446  # the same on x86-64 and aarch64
_WRITE_FILE, _MAKE_FILE = 1 << 1, 1 << 8
_PATH_BENEATH = 1
_PR_SET_NO_NEW_PRIVS = 38

if sys.platform == "linux":

    def confine(paths: list[str]) -> None:
        libc = ctypes.CDLL(None)
        rights = struct.pack("=Q", _WRITE_FILE | _MAKE_FILE)
        ruleset = libc.syscall(_CREATE_RULESET, rights, ctypes.c_size_t(len(rights)), 0)
        if ruleset < 0:
            return
        for path in filter(os.path.exists, paths):
            allowed = _WRITE_FILE | _MAKE_FILE * os.path.isdir(path)
            rule = struct.pack("=Qi", allowed, os.open(path, os.O_PATH))
            libc.syscall(_ADD_RULE, ruleset, _PATH_BENEATH, rule, 0)
        libc.prctl(_PR_SET_NO_NEW_PRIVS, *map(ctypes.c_ulong, (1, 0, 0, 0)))
        libc.syscall(_RESTRICT_SELF, ruleset, 0)

    if __name__ == "__main__":
        split = sys.argv.index("--")
        confine(sys.argv[1:split])
        os.execv(sys.argv[split + 1], sys.argv[split + 1 :])
