"""What a table leaves unsaid is asked, and what is left out of it is named."""

import unicodedata

import pytest

from agewise.sources.places import own_place

HEAD = "location,year,sex,age,"


def deaths(*pairs, head="deaths", start="A,2000,F,"):
    return f"{HEAD}{head}\n" + "".join(f"{start}{age},{value}\n" for age, value in pairs)


@pytest.mark.parametrize(
    ("labels", "groups"),
    [
        ("0 1 2", [(0, 1, False), (1, 1, False), (2, 1, True)]),
        ("0 1 2+", [(0, 1, False), (1, 1, False), (2, None, False)]),
        ("0-4 5-9", [(0, 5, False), (5, 5, False)]),
        ("0 1 5 10", [(0, 1, False), (1, 4, False), (5, 5, False), (10, 5, True)]),
        ("0 10 20+", [(0, 10, False), (10, 10, False), (20, None, False)]),
        ("0 25 60", [(0, 1, False), (25, 1, False), (60, 1, True)]),
        ("Y_LT1 Y1 Y_OPEN", [(0, 1, False), (1, 1, False), (2, None, False)]),
        ("0-5 5-10 10-15 15+", [(0, 5, False), (5, 5, False), (10, 5, False), (15, None, False)]),
        ("0-4 >4", [(0, 5, False), (5, None, False)]),
        ("0-4 >5", [(0, 5, False), (5, None, False)]),
        ("0+ UNK", [(0, None, False), (None, None, False)]),
    ],
)
def test_only_an_open_label_is_open(look, labels, groups):
    seen = look(deaths(*((label, 7) for label in labels.split())))
    assert seen.select("age, age_span, may_be_open") == groups
    assert seen.select("count(*)", "is_age_unknown") == [(labels.count("UNK"),)]


def test_the_open_age_may_differ_by_year(look):
    text = deaths(("0", 1), ("1+", 5)) + "A,2001,F,0,1\nA,2001,F,1,2\nA,2001,F,2+,3\n"
    assert look(text).select("year, age", "age_span is null") == [(2000, 1), (2001, 2)]


@pytest.mark.parametrize(("subtotal", "said"), [(700, "add up"), (900, "900 against 700")])
def test_subtotals_are_checked_and_left_out(look, subtotal, said):
    ages = [("0-64", 101), ("65-69", 299), ("70+", 401), ("65+", subtotal), ("0-69", 400)]
    seen = look(deaths(*ages))
    assert seen.select("age, value") == [(0, 101), (65, 299), (70, 401)]
    assert "2 rows for subtotals" in seen.warnings
    assert said in seen.warnings


def test_ages_within_the_last_open_group_give_way_to_it(look):
    seen = look(deaths(("0-84", 50), ("85", 4), ("86", 3), ("85+", 20)))
    assert seen.select("age, age_span, value") == [(0, 85, 50), (85, None, 20)]
    assert "the open group is read instead" in seen.warnings


def test_a_total_shows_that_ages_are_lacking(look):
    seen = look(deaths(("0-84", 501), ("Total", 901)))
    assert "A, deaths, 2000, female: 901 against 501" in seen.warnings


def test_both_sexes_are_kept_only_where_they_are_all_there_is(look):
    both = deaths(("0+", 3), start="A,2000,T,") + "B,2000,T,0+,9\n"
    seen = look({"a.csv": both, "b.csv": deaths(("0+", 1)) + "A,2000,M,0+,2\n"})
    assert seen.select("location_name, sex") == [("A", "female"), ("A", "male"), ("B", "both")]


def test_a_missing_cell_is_never_zero(look):
    text = deaths(("0", ".."), ("1", "-"), ("2", ""), ("3+", 4))
    assert look(text).select("age, value") == [(0, None), (1, None), (2, None), (3, 4)]
    assert "a dash is read as missing" in look(text).warnings
    assert look(text + "- = Nil\n").select("value", "age = 1") == [(0,)]


def test_empty_cells_that_only_pad_a_measure_are_absent(look):
    text = deaths(("0+", "90,4"), head="population,deaths") + "A,2001,F,0+,91,\n"
    assert look(text).select("measure, year") == [
        ("deaths", 2000),
        ("population", 2000),
        ("population", 2001),
    ]


@pytest.mark.parametrize(
    ("head", "value", "read"),
    [
        ("qx", 0.005, ("death_probability", 0.005)),
        ("death rate per 1000", 5, ("death_rate", 0.005)),
        ('"Deaths per 100,000"', 500, ("death_rate", 0.005)),
        ("population (thousands)", 49.732, ("population", 49732)),
        ("mean population", 12.5, ("exposure", 12.5)),
    ],
)
def test_a_heading_gives_the_measure_and_its_unit(look, head, value, read):
    seen = look(deaths(("0+", value), head=head), counted_at="1-january")
    assert seen.select("measure, value") == [read]


def test_a_unit_is_asked_for_rates_too_high(look):
    text = deaths(("0", 5.1), ("1-4", 0.2), ("5+", 12), head="death_rate")
    assert "If it is per 1,000, give --unit per-1000" in look(text).problems
    assert look(text, unit="per-1000").select("value", "age = 5") == [(0.012,)]
    assert look("Rates per 1,000\n" + text).select("value", "age = 5") == [(0.012,)]


@pytest.mark.parametrize("name", ["deaths_in_hospital", "Tote", "death share", "pop density"])
def test_a_column_of_numbers_is_never_ignored_without_a_word(look, name):
    seen = look(deaths(("0", "5,1"), ("1+", "7,2"), head=f"deaths,{name}"))
    assert seen.select("value") == [(5,), (7,)]
    assert f"not used, as no measure of agewise's: {name}" in seen.warnings


def test_a_label_that_is_no_measure_is_named(look):
    text = "place,year,sex,age,indicator,value\nA,2000,F,0+,Deaths,5\nA,2000,F,0+,Marriages,6\n"
    assert look(text).select("value") == [(5,)]
    assert "Marriages" in look(text).warnings


def test_an_unknown_dimension_is_neither_summed_nor_picked(look):
    text = deaths(("0+", "wed,W,5"), ("0+", "single,S,5"), head="life,life code,deaths")
    assert "also by life (single, wed)" in look(text).problems
    assert look(text, sum_over=["life"]).select("value") == [(10,)]
    assert look(text, select=["Life=Wed"]).select("value") == [(5,)]
    seen = look(text + "A,2000,F,0+,Total,T,11\n")
    assert seen.select("value") == [(11,)]
    assert "of life, 'Total' is read and not single, wed" in seen.warnings


def test_a_subgroup_is_a_place_of_its_own(look):
    text = "Country,Citizenship,Age,Sex,Deaths 2000\nMalta,{},0+,F,{}\n"
    seen = look({"a.csv": text.format("Foreign", 2), "b.csv": text.format("Total", 9)})
    assert seen.select("location_name, iso3, value") == [
        ("Malta", "MLT", 9),
        ("Malta (Foreign)", None, 2),
    ]


def test_two_files_that_disagree_are_named_with_the_place(look):
    seen = look({"a.csv": deaths(("0+", 5)), "b.csv": deaths(("0+", 6))})
    assert all(part in seen.problems for part in ("a.csv", "b.csv", ", A, ", "duplicate rows"))


def test_the_same_deaths_in_two_shapes_count_once(look):
    triangles = deaths(("0+", "lower,2"), ("0+", "upper,3"), head="triangle,deaths")
    by_cohort = "Deaths by year of birth\n" + deaths(("0+", 6))
    seen = look({"a.csv": deaths(("0+", 5)), "b.csv": triangles, "c.csv": by_cohort})
    assert seen.select("lexis, value") == [("lower", 2), ("upper", 3)]


def test_a_place_spelt_two_ways_is_one(look):
    decomposed = unicodedata.normalize("NFD", "Skåne")
    first = deaths(("0", 1), start="SKÅNE,2000,F,") + f"{decomposed},2000,F,1+,2\n"
    seen = look({"a.csv": first, "b.csv": deaths(("0+", 3), start="Skåne,2000,M,")})
    assert seen.select("distinct location_id, location_name, iso3") == [own_place("Skåne")]
    # Spelt one way, a place keeps the id that it was released with.
    alone = look(deaths(("0+", 1), start=f"{decomposed},2000,F,"))
    assert alone.select("location_id, location_name, iso3") == [own_place(decomposed)]


@pytest.mark.parametrize(
    ("head", "labels", "answers", "parts"),
    [
        ("geo", ["SE", "SE1", "SE11"], {}, {"Sweden": None, "SE1": "Sweden", "SE11": "SE1"}),
        (
            "region",
            ["00 Sweden", "01 North", "0114 Town"],
            {},
            {"Sweden": None, "North": "Sweden", "Town": "North"},
        ),
        ("region", ["Total", "North"], {"place": "Mali"}, {"Mali": None, "North": "Mali"}),
        ("region", ["Total", "North"], {}, {"North": None}),
        (
            "country,state",
            ["USA,Georgia", "USA,Ohio"],
            {},
            dict.fromkeys(["Georgia", "Ohio"], "United States"),
        ),
        (
            "country,region",
            ["Mali,North", "Chad,North", "Chad,Lake"],
            {},
            {"North (Mali)": "Mali", "North (Chad)": "Chad", "Lake": "Chad"},
        ),
        ("county,county code", ["Lee,01", "Lee,02"], {}, {"Lee (01)": None, "Lee (02)": None}),
    ],
)
def test_parts_know_their_whole(look, head, labels, answers, parts):
    text = f"{head},age,sex,Deaths 2000\n" + "".join(f"{label},0+,F,5\n" for label in labels)
    assert dict(look(text, **answers).select("location_name, parent_name")) == parts


@pytest.mark.parametrize(
    ("title", "fraction"),
    [
        ("Population on 31 December by age", 1),
        ("Population by age, July 1", 0.5),
        ("Population, 1 October 2000", 273 / 365),
        ("Folkmängden den 1 november efter ålder", 304 / 365),
        ("Population by age. Borders as of 1 January 2017", None),
        ("Population by age\nLast updated: 1 March 2000", None),
    ],
)
def test_the_day_of_a_count(look, title, fraction):
    seen = look(f"{title}\n\ncountry,age,sex,2000\nMali,0+,F,5\n")
    if fraction is None:
        assert "--counted-at" in seen.problems
    else:
        assert seen.select("year_fraction") == [(fraction,)]


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("country,age,sex,2000\nMali,0+,F,5\n", "--measure"),
        ("Employed persons by age\ncountry,age,sex,2000\nMali,0+,F,5\n", "--measure"),
        ("Births and deaths by age\ncountry,age,sex,2000\nMali,0+,F,5\n", "--measure"),
        ("Deaths in New Mexico\nage,sex,2000\n0+,F,5\n", "--place"),
        ("Deaths\nage,sex,2000\n0+,F,5\nSource: Statistics Norway\n", "--place"),
        ("Deaths\ncountry,age,sex,2000/01\nMali,0+,F,5\n", "--year-ends"),
        ("Deaths\ncountry,age,sex,value\nMali,0+,F,5\n", "--year"),
        ("Deaths\nLast modified: 2023\ncountry,age,sex,value\nMali,0+,F,5\n", "--year"),
        ("country,age,sex,2000\nMali,0+,F,5\nData refer to the resident population\n", "--measure"),
        ("Deaths\ncountry,age,sex,2000\nMali,0+,2,5\n", "--labels"),
    ],
)
def test_a_question_names_its_option(look, text, option):
    assert f"give {option}" in look(text).problems


@pytest.mark.parametrize("name", ["", "Unnamed: 0", "pop", "male", "2019", "cohort", "total"])
def test_a_further_column_leaves_a_tidy_table_as_it_is(look, name):
    rows = "".join(f"{2000 - age},City,2000,F,{age},90,4\n" for age in range(2))
    seen = look(f"{name},{HEAD}population,deaths\n{rows}")
    assert seen.select("location_name, measure, sex, year, age, lexis, value", "age = 1") == [
        ("City", "deaths", "female", 2000, 1, None, 4),
        ("City", "population", "female", 2000, 1, None, 90),
    ]
