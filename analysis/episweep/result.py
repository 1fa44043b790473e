"""A result file, read only as far as it is asked."""

import importlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np
from numpy.typing import NDArray

from episweep.errors import Error, require

if TYPE_CHECKING:
    import pandas
    import xarray

PathLike = str | os.PathLike[str]
Floats = NDArray[np.float64]

FORMAT_VERSION = 1
PIECE = 1 << 19  # rows
ALL = slice(None)


@dataclass(frozen=True)
class Claim:
    """A claim as the model file states it; parts that it lacks are empty."""

    id: str
    says: str
    hypothesis: str
    conclusion: str
    starts: str


def _stored(name: str) -> str:
    """The name of a claim's dataset."""
    return "%2E" if name == "." else name.replace("%", "%25").replace("/", "%2F")


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return value.decode() if isinstance(value, bytes) else value


def _optional(module: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise Error(f"this needs {module}: pip install {module}") from error


class Result:
    """One sweep, shard or unfinished file. Sets that are not done read as NaN, or as code -1.

    `result["outputs/R0"]` is the h5py dataset itself, which hides nothing.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        try:
            # A sweep that is still running holds HDF5's lock, and changes no metadata.
            self.file = h5py.File(self.path, "r", locking=False)
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else "it is not a whole HDF5 file"
            raise Error(f"cannot open {path}: {cause}") from error
        self.attrs: dict[str, Any] = {key: _plain(value) for key, value in self.file.attrs.items()}
        if self.attrs.get("format_version") != FORMAT_VERSION or "status" not in self.file:
            self.close()
            raise Error(f"{path} is not an episweep result of format {FORMAT_VERSION}")
        self.method: str = self.attrs["method"]
        #: The sampled parameters; `derived` are those that the job computes from them.
        self.parameters = self._scale("parameter")
        self.derived = [n for n in self.file.get("parameters", ()) if n not in self.parameters]
        self.outputs = self._scale("output")
        self.states = self._scale("compartment")
        self.claims = {name: self._claim(name) for name in self._scale("claim")}
        self.times: Floats = self.file["time"][:] if "time" in self.file else np.empty(0)

    def _scale(self, name: str) -> list[str]:
        return list(self.file[name].asstr()[:]) if name in self.file else []

    def _claim(self, name: str) -> Claim:
        attrs = self.file["claims"][_stored(name)].attrs
        return Claim(name, *(_plain(attrs.get(key, "")) for key in ("says", "if", "then", "from")))

    def close(self) -> None:
        self.file.close()

    def __enter__(self) -> "Result":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __len__(self) -> int:
        return int(self.attrs["rows"])

    def __getitem__(self, path: str) -> Any:
        return self.file[path]

    def __repr__(self) -> str:
        return f"<episweep.Result {str(self.path)!r}: {len(self):,} sets, {self.method}>"

    def pieces(self) -> Iterator[slice]:
        """Runs of rows that cover the file, each small enough to hold in memory."""
        return (slice(first, min(first + PIECE, len(self))) for first in range(0, len(self), PIECE))

    def dataset_of(self, name: str) -> str:
        """The path of a parameter or, failing that, an output."""
        paths = {output: f"outputs/{output}" for output in self.outputs}
        paths |= {known: f"parameters/{known}" for known in self.parameters + self.derived}
        return paths[require(name, paths, "parameter or output")]

    def coded_name(self, claim: str | None) -> str:
        """The path of a claim's verdicts or, for None, of the regimes."""
        if claim is not None:
            return f"claims/{_stored(require(claim, self.claims, 'claim'))}"
        if "regime" not in self.file:
            raise Error(f"{self.path} has no regimes, since its job has 'stability: false'")
        return "regime"

    def is_log(self, name: str) -> bool:
        """Whether a parameter was sampled on a log scale."""
        distribution = _plain(self.file[self.dataset_of(name)].attrs.get("distribution"))
        return distribution in ("loguniform", "lognormal")

    def _masked(self, path: str, rows: slice, kind: Any, blank: float) -> Any:
        values = self.file[path][rows].astype(kind, copy=False)
        values[self.file["status"][rows] == 0] = blank
        return values

    def values(self, name: str, rows: slice = ALL) -> Floats:
        """A parameter or an output."""
        values: Floats = self._masked(self.dataset_of(name), rows, np.float64, np.nan)
        return values

    def trajectory(self, state: str, rows: slice = ALL) -> Floats:
        """A state's values, by set and time."""
        require(state, self.states if len(self.times) else [], "trajectory")
        values: Floats = self._masked(f"trajectory/{state}", rows, np.float64, np.nan)
        return values

    def labels(self, path: str) -> list[str]:
        """What the codes of "status", "regime" or "claims/ID" mean, in order."""
        meanings: str = _plain(self.file[path].attrs["flag_meanings"])
        return meanings.split()

    def codes(self, path: str, rows: slice = ALL) -> NDArray[np.int8]:
        """Indexes into `labels(path)`."""
        codes: NDArray[np.int8] = self._masked(path, rows, np.int8, 0 if path == "status" else -1)
        return codes

    def _columns(self) -> tuple[dict[str, str], dict[str, str]]:
        """The numeric and the coded columns of a table, each name with its dataset."""
        coded = {name: name for name in ("status", "regime") if name in self.file}
        numeric: dict[str, str] = {}
        for group, names, columns in (
            ("parameters", self.parameters + self.derived, numeric),
            ("outputs", self.outputs, numeric),
            ("claims", list(self.claims), coded),
        ):
            for name in names:
                reserved = name in ("sample", "time", "slot", "compartment")
                taken = reserved or name in numeric or name in coded
                columns[f"{group}.{name}" if taken else name] = f"{group}/{_stored(name)}"
        return numeric, coded

    def _samples(self, rows: slice) -> range:
        first = self.attrs["first_sample"]
        return range(first, first + len(self))[rows]

    def to_dataframe(self, rows: slice = ALL) -> "pandas.DataFrame":
        """A row a set: parameters, outputs, and status, regime and verdicts as categories."""
        pd = _optional("pandas")
        numeric, coded = self._columns()
        columns = {name: self._masked(p, rows, np.float64, np.nan) for name, p in numeric.items()}
        for name, path in coded.items():
            columns[name] = pd.Categorical.from_codes(self.codes(path, rows), self.labels(path))
        return pd.DataFrame(columns, index=pd.Index(self._samples(rows), name="sample"), copy=False)

    def to_xarray(self, rows: slice = ALL) -> "xarray.Dataset":
        """The columns of `to_dataframe`, with trajectories, equilibria and orbits, in memory."""
        xr = _optional("xarray")
        numeric, coded = self._columns()
        for group in ("trajectory", "equilibria", "orbits"):
            numeric |= {f"{group}_{name}": f"{group}/{name}" for name in self.file.get(group, ())}
        variables = {}
        for name, path in numeric.items():
            axes = [axis[0].name[1:] for axis in self.file[path].dims]
            variables[name] = axes, self._masked(path, rows, np.float64, np.nan)
        for name, path in coded.items():
            # As objects, so that a label costs a pointer. Code -1 picks the last one.
            labels = np.array([*self.labels(path), "not_done"], dtype=object)
            variables[name] = ["sample"], labels[self.codes(path, rows)]
        dataset: xarray.Dataset = xr.Dataset(variables, attrs=self.attrs)
        scales = {"sample": self._samples(rows), "time": self.times, "compartment": self.states}
        return dataset.assign_coords({k: v for k, v in scales.items() if k in dataset.dims})
