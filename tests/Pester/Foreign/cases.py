"""Collects files written by other programs, each with what Sola must make of it, for ForeignFiles.Tests.ps1."""
import json

import numpy as np

RANDOM = np.random.default_rng(6)
NAMES = ["f_ew_8", "p1_oi_14", "p2_ns_20"]
HEIGHTS = [-5.0, -2.5, -1.0, 0.25]
QUANTITIES = ["vx", "c2"]
MAPS = RANDOM.normal(size=(3, 7, 9))
KERNELS = RANDOM.normal(size=(3, 2, 4, 7, 9))
NOISE = RANDOM.normal(size=(3, 3, 7, 9))
NOISE[range(3), range(3), 3, 4] = 10

# All that a bare array leaves unsaid.
BARE = dict(PixelSize=1.5, Unit="s", Name=NAMES)
BARE_KERNELS = dict(BARE, Height=HEIGHTS, Quantity=QUANTITIES)

_cases = []


def reads(path, values, noun="TravelTime", given=None, warns=(), tolerance=0, **properties):
    """Get-Sola<noun> must give these values and properties, with one warning for each pattern and no other."""
    expected = f"expected{len(_cases)}.bin"
    np.ascontiguousarray(values, "<f8").tofile(expected)
    _cases.append(dict(path=str(path), noun=noun, given=given or {}, values=expected, shape=np.shape(values),
                       warns=warns, tolerance=tolerance, properties=properties))


def refused(path, error, words, noun="TravelTime", given=None):
    """It must give the error with this id, whose message matches the pattern."""
    _cases.append(dict(path=str(path), noun=noun, given=given or {}, error=error, words=words))


def without(given, *names):
    return {name: value for name, value in given.items() if name not in names}


def run(groups):
    """Calls each group in the current folder, and prints the cases of all of them as JSON."""
    found = {}
    for group in groups:
        first = len(_cases)
        group()
        found[group.__name__] = _cases[first:]
    print(json.dumps(found))
