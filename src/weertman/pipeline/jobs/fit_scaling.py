"""The job that writes scaling.nc, scaling.csv, and the lines that a run says about them."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...results.columns import Summary, write_csv
from ...results.files import atomic_write
from ...results.variables import file_attributes
from ...scaling.study import Scaling
from ...scaling.words import in_words


def run(settings: Mapping[str, Any], inputs: Sequence[str], outputs: Sequence[str]) -> None:
    netcdf_file, csv_file, words_file = outputs
    scaling = Scaling.of(Summary.read(inputs[0]))
    table = scaling.table()
    table.write_netcdf(netcdf_file, file_attributes(settings))
    write_csv(csv_file, table.table(), {})
    with atomic_write(words_file) as temporary:
        temporary.write_text("\n".join(in_words(scaling)), encoding="utf-8")
