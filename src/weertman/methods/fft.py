"""Fourier multipliers on a padded grid, with FFTW where pyFFTW is installed and SciPy otherwise."""

from functools import cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray


@cache
def fftw() -> Any:
    """The pyFFTW module, or None."""
    try:
        import pyfftw
    except ImportError:
        return None
    return pyfftw


class Padded:
    """Applies v ↦ P F⁻¹{symbol · F{I v}}, where I pads n values to `length` and P drops the padding.

    Symbols are given on the modes of a real FFT, and already divided by `length`. `count` is the calls so
    far.
    """

    def __init__(self, n: int, length: int):
        self.n, self.length, self.count = n, length, 0
        pyfftw = fftw()
        self._fftw = pyfftw is not None
        empty = pyfftw.empty_aligned if self._fftw else np.empty
        self._input, self._output = empty(length, float), empty(length, float)
        self._modes = empty(length // 2 + 1, complex)
        if self._fftw:
            # Measured plans differ from run to run, and so would the last digits of the results.
            flags = ("FFTW_ESTIMATE",)
            self._forward = pyfftw.FFTW(self._input, self._modes, flags=flags).execute
            self._backward = pyfftw.FFTW(
                self._modes, self._output, direction="FFTW_BACKWARD", flags=(*flags, "FFTW_DESTROY_INPUT")
            ).execute
        self._input[:] = 0

    def multiply(self, v: NDArray, symbol: NDArray, *, odd: bool = False) -> NDArray:
        """Pad with zeros, or with the odd reflection of v. The next call may overwrite the result."""
        n, self.count = self.n, self.count + 1
        self._input[:n] = v
        if odd:
            np.negative(v[::-1], out=self._input[n:])
        if self._fftw:
            self._forward()
            self._modes *= symbol
            self._backward()
            result = self._output
        else:
            modes = scipy.fft.rfft(self._input)
            modes *= symbol
            result = scipy.fft.irfft(modes, self.length, norm="forward", overwrite_x=True)
        if odd:
            self._input[n:] = 0
        return result[:n]
