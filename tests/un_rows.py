"""The UN's CSV files as frames of text, to change and write again, and their staging in SQL."""

import zipfile

import jinja2
import pandas as pd

from tests.support import ROOT

PLACE = ["LocID", "Location", "ISO3_code", "LocTypeName", "VarID", "Variant", "Time"]


def rows_of(path):
    separator = ";" if "Medium3" in path.name else ","
    return pd.read_csv(path, sep=separator, dtype=str, keep_default_na=False, encoding="utf-8-sig")


def text_of(rows):
    return rows.to_csv(index=False).encode("utf-8-sig")


def write_rows(folder, files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in files.items():
        (folder / name).write_bytes(text_of(rows))
    return folder


def zip_rows(path, files):
    """Each member is a frame, or bytes."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, rows in files.items():
            archive.writestr(name, rows if isinstance(rows, bytes) else text_of(rows))
    return path


def scaled(rows, factor):
    counts = rows.filter(regex="^(Pop|Death)(Male|Female|Total)$|^TPopulation").columns
    return rows.assign(**{name: (pd.to_numeric(rows[name]) * factor).round(3) for name in counts})


def by_five_years(population):
    start = population.AgeGrpStart.astype(int) // 5 * 5
    counts = population[["PopMale", "PopFemale"]].astype(float)
    sums = counts.groupby([*(population[name] for name in PLACE), start], sort=False).sum()
    groups = sums.round(3).reset_index()
    return groups.assign(AgeGrpSpan=groups.AgeGrpStart.map(lambda age: -1 if age == 100 else 5))


def staged(connection, model):
    """A staging model's rows, without the cost of dbt."""
    sql = "".join(
        (ROOT / f"macros/core/{name}.sql").read_text() for name in ("persons", "life_table")
    )
    sql += (ROOT / f"models/staging/un/stg_un__{model}.sql").read_text()
    query = jinja2.Template(sql).render(source=lambda schema, table: f"{schema}.{table}")
    return connection.execute(query).df()
