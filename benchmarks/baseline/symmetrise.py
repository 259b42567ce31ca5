"""Copies flow kernels and noise of oi, ew and ns with their symmetry made exact. Usage: symmetrise.py FROM TO

Sola takes inputs that are symmetric to within their rounding as symmetric, and the baseline takes them as they are.
On such a copy both solve one problem.
"""
import os
import sys

import layout
import numpy as np


def mirrored(values: np.ndarray, first: np.ndarray, second: np.ndarray, axis: int) -> np.ndarray:
    """The mean with a mirror image, given the signs that it puts on the first two axes."""
    signs = np.outer(first, second).reshape(values.shape[:2] + (1,) * (values.ndim - 2))
    return (values + signs * np.flip(values, axis)) / 2


def symmetric(values: np.ndarray, first: list[str], second: list[str]) -> np.ndarray:
    def signs(names: list[str], odd: tuple[str, str]) -> np.ndarray:
        return np.array([-1 if odd[0] in name or name == odd[1] else 1 for name in names])

    def partners(names: list[str]) -> list[int]:
        swap = {"ew": "ns", "ns": "ew", "vx": "vy", "vy": "vx"}
        return [names.index("_".join(swap.get(word, word) for word in name.split("_"))) for name in names]

    for axis, odd in (-1, ("_ew_", "vx")), (-2, ("_ns_", "vy")):
        values = mirrored(values.astype(float), signs(first, odd), signs(second, odd), axis)
    return (values + values[partners(first)][:, partners(second)].swapaxes(-1, -2)) / 2


def main() -> None:
    source, folder = sys.argv[1:]
    kernels, noise = layout.read_kernels(f"{source}/kernels.fits"), layout.read_noise(f"{source}/noise.fits")
    kernels.values = symmetric(kernels.values, kernels.measurements, kernels.quantities)
    noise.values = symmetric(noise.values, noise.measurements, noise.measurements)
    os.makedirs(folder, exist_ok=True)
    layout.write_kernels(f"{folder}/kernels.fits", kernels)
    layout.write_noise(f"{folder}/noise.fits", noise)


if __name__ == "__main__":
    main()
