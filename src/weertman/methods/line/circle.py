"""The operators ∂ and |∂| on nodes at equal steps around a circle."""

from functools import lru_cache
from math import pi

import numpy as np
import scipy
from numpy.typing import NDArray


@lru_cache(maxsize=64)
def circle_derivative(n: int) -> NDArray:
    """The matrix of ∂t on a circle of n unit steps."""
    column = scipy.fft.irfft(2j * pi / n * np.arange(n // 2 + 1))
    return scipy.linalg.toeplitz(column, -column)


@lru_cache(maxsize=64)
def circle_second_derivative(n: int) -> NDArray:
    """The matrix of ∂t². Unlike the square of ∂t, it acts on the shortest wave too."""
    return scipy.linalg.toeplitz(scipy.fft.irfft(-((2 * pi / n * np.arange(n // 2 + 1)) ** 2)))


def circle_elastic(x: NDArray, spacing: NDArray) -> tuple[NDArray, NDArray]:
    """The matrix of |∂x| on an even number of nodes under any smooth map, and its action on t/2π.

    The singular integrals take the trapezoid rule over every other node, which is spectrally accurate.
    """
    n = len(x)
    closeness = 1 / (x[::2, None] - x[1::2])
    kernel = closeness * closeness * (-2 / pi)

    matrix = np.zeros((n, n))
    matrix[::2, 1::2] = kernel * spacing[1::2]
    matrix[1::2, ::2] = kernel.T * spacing[::2]
    matrix.ravel()[:: n + 1] = -matrix.sum(axis=1)

    of_angle = np.empty(n)
    of_angle[::2] = closeness.sum(axis=1)
    of_angle[1::2] = -closeness.sum(axis=0)
    return matrix, of_angle * (2 / (pi * n))


def circle_interpolation(nodes: NDArray, theta: NDArray) -> NDArray:
    """The barycentric matrix from values at even angles to their trigonometric interpolant at θ."""
    tangents = np.tan((theta - nodes[:, None]) / 2)
    weights = 1 / np.where(tangents == 0, 1e-300, tangents)
    weights[1::2] *= -1
    return weights / weights.sum(axis=0)
