"""What a stand's result says about itself: its errors, composition, equations and settings."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

from . import fields, ledger, uncertainty
from .arrays import Floats, Ints, Texts
from .equation_set import SEPARATOR
from .options import Options
from .summary import age_classes
from .version import VERSION

_REPORTED = ("equation_set", "roots", "method", "volume_basis", "carbon_fraction", "plan_error")


def describe(stands: pd.DataFrame, cohorts: pd.DataFrame, errors: pd.DataFrame) -> dict[str, Texts]:
    """The interval and the ledgers of each stand. `errors` are by row of `cohorts`."""
    owner, carbon = pd.factorize(cohorts["stand"])[0], cohorts["c_t_ha"].to_numpy()

    def carbon_by(keys: Texts) -> Texts:
        return ledger.write(ledger.entries(owner, keys, carbon), len(stands))

    by_stand = errors.assign(row=owner[errors["row"].to_numpy()])
    return {
        **with_interval(stands["c_t_ha"].to_numpy(), by_stand),
        fields.BY_SPECIES.name: carbon_by(cohorts["sc_species"].to_numpy()),
        fields.BY_AGE.name: carbon_by(age_classes(cohorts["age"].to_numpy())),
        fields.ALL_EQUATIONS.name: _equations(cohorts, owner, len(stands)),
    }


def with_interval(carbon: Floats, errors: pd.DataFrame) -> dict[str, Texts]:
    low, high = uncertainty.interval(carbon, uncertainty.combined(errors, len(carbon)))
    return {"c_lo_t_ha": low, "c_hi_t_ha": high, "sc_errors": ledger.write(errors, len(carbon))}


def _equations(cohorts: pd.DataFrame, owner: Ints, size: int) -> Texts:
    names = np.concatenate(
        [cohorts[field.name].to_numpy(object) for field in fields.EQUATIONS_USED]
    )
    index, distinct = pd.factorize(names)
    ids = [(n, name) for n, text in enumerate(distinct) for name in text.split(SEPARATOR) if name]
    used = pd.DataFrame({"row": np.tile(owner, 2), "n": index}).merge(
        pd.DataFrame(ids, columns=["n", "id"]).astype({"n": index.dtype})
    )
    used = used[["row", "id"]].drop_duplicates().sort_values(["row", "id"])
    return ledger.join(used["row"].to_numpy(), used["id"].tolist(), size)


def setup(options: Options, set_name: str) -> str:
    settings = {**asdict(options), "equation_set": set_name}
    items = {"version": VERSION, **{key: settings[key] for key in _REPORTED}}
    if options.equations_file:
        items["equations_file"] = Path(options.equations_file).name.replace(ledger.SEPARATOR, ",")
    return ledger.SEPARATOR.join(f"{k}={v}" for k, v in items.items() if v is not None)
