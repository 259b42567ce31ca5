"""The whole job with NumPy: from the files of kernels, noise and travel times to a file of maps.

The weights are the periodic ones of baseline.py. No figure is checked at the grid's edge, and no coverage is computed.
"""
import argparse
import json

from astropy.io import fits
from baseline import library, read_case, reuse_memory, solve
from layout import read_kernels
from maps import apply, difference, write_seeded


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds kernels.fits and noise.fits")
    parser.add_argument("case", help="a JSON file with the targets, mu and grid")
    parser.add_argument("travel_times")
    parser.add_argument("maps")
    parser.add_argument("--write", type=int, metavar="SIZE", help="only write seeded travel times of this side")
    parser.add_argument("--compare", metavar="MAPS", help="only print how far these maps are from the others")
    arguments = parser.parse_args()
    if arguments.write:
        kernels = read_kernels(f"{arguments.folder}/kernels.fits")
        write_seeded(arguments.travel_times, kernels.measurements, kernels.pixel, arguments.write)
    elif arguments.compare:
        print(difference(fits.getdata(arguments.maps), arguments.compare))
    else:
        with open(arguments.case) as file:
            case = json.load(file)
        reuse_memory()
        weights = solve(*read_case(arguments.folder, case), case["mu"], case["gridSize"], skip=1e-8)["weights"]
        fits.writeto(arguments.maps, apply(weights, fits.getdata(arguments.travel_times)), overwrite=True)
        print(library())


if __name__ == "__main__":
    main()
