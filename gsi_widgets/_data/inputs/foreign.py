"""Turn xarray, polars and pyarrow objects into pandas ones, keeping their labels."""

from typing import Any

import pandas as pd

_FRAME_LIBRARIES = ("polars", "pyarrow")


def as_pandas(given: Any) -> Any:
    """Return a labelled series or a frame as pandas holds it, and anything else as it is."""
    if hasattr(given, "dims") and hasattr(given, "to_series"):
        return _from_xarray(given)
    if type(given).__module__.partition(".")[0] in _FRAME_LIBRARIES:
        return _from_frame(given)
    return given


def _from_xarray(array: Any) -> Any:
    line = array.squeeze() if array.ndim > 1 else array
    if line.ndim != 1:
        return array
    (dimension,) = line.dims
    if dimension not in line.indexes:
        # Station data often count observations, and keep their dates beside the count.
        dates = [name for name, own in line.coords.items() if own.ndim and own.dtype.kind == "M"]
        if len(dates) != 1:
            return line.to_numpy()
        line = line.swap_dims({dimension: dates[0]})
    return line.to_series()


def _from_frame(given: Any) -> Any:
    import narwhals as nw  # Only these frames pay for the import.

    frame = nw.from_native(given, eager_only=True, pass_through=True)
    if not isinstance(frame, nw.DataFrame):
        return given

    # Column by column, since a whole polars frame converts only with pyarrow installed.
    def column(name: str) -> Any:
        values = frame[name]
        if zone := getattr(values.dtype, "time_zone", None):
            plain = values.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
            return pd.DatetimeIndex(plain.to_numpy(), tz="UTC").tz_convert(zone)
        return values.to_numpy()

    return pd.DataFrame({name: column(name) for name in frame.columns})
