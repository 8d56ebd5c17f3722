"""Keeps a program from making or replacing files, except within one folder.

It uses Linux's Landlock, and does nothing on a kernel without that. As a script it then becomes
another program: confined.py FOLDER COMMAND...
"""

import ctypes
import os
import struct
import sys

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446  # the same on x86-64 and aarch64
_WRITE_FILE, _MAKE_FILE, _TRUNCATE = 1 << 1, 1 << 8, 1 << 14
_ASK_VERSION, _FIRST_WITH_TRUNCATE = 1, 3
_PATH_BENEATH = 1
_PR_SET_NO_NEW_PRIVS = 38
_FOR_SOUND = ("/dev/shm", "/dev/snd", os.devnull)


def confine(folder: str) -> None:
    """It holds for this thread, and for all that it starts."""
    if sys.platform == "linux":
        libc = ctypes.CDLL(None)
        version = libc.syscall(_CREATE_RULESET, None, ctypes.c_size_t(0), _ASK_VERSION)
        if version < 1:
            return
        # An engine empties each file that it writes. Forbidding only that leaves ALSA's plug-ins
        # their files of settings.
        rights = _MAKE_FILE | (_TRUNCATE if version >= _FIRST_WITH_TRUNCATE else _WRITE_FILE)
        ruleset = libc.syscall(_CREATE_RULESET, struct.pack("=Q", rights), ctypes.c_size_t(8), 0)
        for path in filter(os.path.exists, (folder, *_FOR_SOUND)):
            allowed = rights if os.path.isdir(path) else rights & ~_MAKE_FILE
            rule = struct.pack("=Qi", allowed, place := os.open(path, os.O_PATH))
            libc.syscall(_ADD_RULE, ruleset, _PATH_BENEATH, rule, 0)
            os.close(place)
        libc.prctl(_PR_SET_NO_NEW_PRIVS, *map(ctypes.c_ulong, (1, 0, 0, 0)))
        libc.syscall(_RESTRICT_SELF, ruleset, 0)
        libc.close(ruleset)


if __name__ == "__main__":
    confine(sys.argv[1])
    os.execv(sys.argv[2], sys.argv[2:])
