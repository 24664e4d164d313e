"""What a hostile file might make a decoder do. No file that we know of does, so these stand in."""

import ctypes
import os
import signal
import time


def crash(*arguments, **options):
    ctypes.string_at(0)


def spin(*arguments):
    """Inside C, where no Python signal handler could run."""
    sum(range(10**15))


def hog(*arguments):
    return len(bytearray(2**31))


def stall(*arguments):
    time.sleep(60)


def be_killed(*arguments):
    os.kill(os.getpid(), signal.SIGKILL)


def chatter(value):
    os.write(1, b"A library's own message\n")
    return value, dict(os.environ)
