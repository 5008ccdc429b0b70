"""One known table, written in layouts drawn at random, is read back as it was."""

import csv
import io
import random
from itertools import product

import pytest

# Each language: the title, then the heading and labels of places, sexes, ages and years.
LANGUAGES = [
    (
        "Deaths by region, age, sex and year",
        ("Region", "Sex", "Age", "Year", "Value", "Total"),
        ("Females", "Males"),
        ("Under 1 year", "1 to 4 years", "5-9", "10 years and over"),
    ),
    (
        "Décès selon la région, l'âge et le sexe",
        ("Région", "Sexe", "Âge", "Année", "Valeur", "Ensemble"),
        ("Femmes", "Hommes"),
        ("Moins d'un an", "De 1 à 4 ans", "5 à 9 ans", "10 ans ou plus"),
    ),
    (
        "Gestorbene nach Kreis, Alter und Geschlecht",
        ("Kreis", "Geschlecht", "Alter", "Jahr", "Anzahl", "Insgesamt"),
        ("weiblich", "männlich"),
        ("unter 1 Jahr", "1 bis unter 5 Jahre", "5 bis unter 10 Jahre", "10 Jahre und älter"),
    ),
    (
        "Defunciones por provincia, edad y sexo",
        ("Provincia", "Sexo", "Edad", "Año", "Valor", "Total"),
        ("Mujeres", "Hombres"),
        ("Menos de 1 año", "De 1 a 4 años", "De 5 a 9 años", "10 y más años"),
    ),
    (
        "Döda efter län, ålder, kön och år",
        ("län", "kön", "ålder", "år", "antal", "totalt"),
        ("kvinnor", "män"),
        ("0 år", "1-4 år", "5–9 år", "10+ år"),
    ),
]
PLACES, SEXES, YEARS = ("Skåne", "Västra Götaland"), ("female", "male"), (2019, 2020, 2021)
AGES = ((0, 1), (1, 4), (5, 5), (10, None))
PLACE, SEX, AGE, YEAR = range(4)
TRUTH = {
    key: 900 + 37 * number
    for number, key in enumerate(product(*(range(len(x)) for x in (PLACES, SEXES, AGES, YEARS))))
}
MISSING = (1, 0, 2, 1)


def write(draw):
    title, names, sexes, ages = draw.choice(LANGUAGES)
    places = (
        [f"{12 + n} {name}" for n, name in enumerate(PLACES)] if draw.random() < 0.3 else PLACES
    )
    labels = [list(places), list(sexes), list(ages), list(map(str, YEARS))]
    for axis in (SEX, AGE):
        labels[axis] += [names[5]] * (draw.random() < 0.3)
    order = draw.sample(range(4), 4)
    count = draw.choice([0, 1, 1, 2, 2])
    across, down = order[:count], order[count:]
    separator = draw.choice([",", ";", "\t", "|"])
    grouping = draw.choice(["", "", " ", "," if separator != ";" else "."])
    flag, mark = draw.choice(["", " p", "*"]), draw.choice(["..", ":", "x", "Suppressed"])

    def cell(position):
        key = [position[axis] for axis in range(4)]
        parts = [
            each
            for each in TRUTH
            if all(
                a == b or b == len(x)
                for a, b, x in zip(each, key, (PLACES, SEXES, AGES, YEARS), strict=True)
            )
        ]
        number = f"{sum(TRUTH[each] for each in parts):,}".replace(",", grouping)
        return mark if parts == [MISSING] else number + flag * (draw.random() < 0.2)

    def positions(axes):
        ranges = (range(len(labels[axis])) for axis in axes)
        return [dict(zip(axes, each, strict=True)) for each in product(*ranges)]

    def texts(axes, each, before):
        """With `before`, labels that the last row or column has too are left out."""
        shown = [labels[axis][each[axis]] for axis in axes]
        for depth, axis in enumerate(axes[:-1]):
            if not before or before[axis] != each[axis]:
                break
            shown[depth] = ""
        return shown

    columns, stub = positions(across), [names[axis] for axis in down]
    if count == 2 and draw.random() < 0.5:
        is_sparse = draw.random() < 0.5
        stacks = [
            texts(across, each, is_sparse and before)
            for before, each in zip([None, *columns], columns, strict=False)
        ]
        upper, lower = zip(*stacks, strict=True)
        rows = [[""] * len(down) + list(upper), stub + list(lower)]
    else:
        rows = [stub + [" ".join(texts(across, each, None)) or names[4] for each in columns]]
    is_sparse, lines = draw.random() < 0.4, positions(down)
    if not is_sparse and draw.random() < 0.5:
        draw.shuffle(lines)
    for before, line in zip([None, *lines], lines, strict=False):
        rows.append(texts(down, line, is_sparse and before) + [cell(line | x) for x in columns])
    if draw.random() < 0.3:
        rows.insert(draw.randrange(3, len(rows)), [])
    rows = [[title], *[[]] * draw.randrange(2), *rows]
    rows += [[], ["Source: the office"], ["Updated in May 2022"]] * draw.randrange(2)
    if draw.random() < 0.3:
        rows = [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]
    text = io.StringIO()
    text.write(f"sep={separator}\n" * (draw.random() < 0.2))
    quoting = draw.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(rows)
    return text.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16"]))


@pytest.mark.parametrize("seed", [*range(20), 29, 55])
def test_a_random_layout_is_read_back(look, seed):
    seen = look(write(random.Random(seed)))
    assert set(seen.rows) == {
        (
            "deaths",
            PLACES[place],
            SEXES[sex],
            YEARS[year],
            *AGES[age],
            value if key != MISSING else None,
        )
        for key, value in TRUTH.items()
        for place, sex, age, year in [key]
    }
    assert len(seen.rows) == len(TRUTH)
    assert "differ" not in seen.warnings
