"""Layouts in the manner of various offices. Each holds the same few numbers, made up."""

import pytest

AGES = [(0, 1), (1, 4), (5, None)]
COUNTS = {"female": [1011, 4012, 9013], "male": [1021, 4022, 9023]}


def table(measure, place, year=2020):
    return [
        (measure, place, sex, year, *age, value)
        for sex, values in COUNTS.items()
        for age, value in zip(AGES, values, strict=True)
    ]


LAYOUTS = {
    "packed labels with flags": (
        "demo_pjan.tsv",
        "freq,unit,age,sex,geo\\TIME_PERIOD\t2020 \n"
        "A,NR,TOTAL,F,EL\t14036 \nA,NR,UNK,F,EL\t0 \nA,NR,Y1-4,F,EL\t4012 p\nA,NR,Y5,F,EL\t: \n"
        "A,NR,Y_LT1,F,EL\t1011 bep\nA,NR,Y_OPEN,F,EL\t9013 \nA,NR,Y1-4,M,EL\t4022 \n"
        "A,NR,Y5,M,EL\t: c\nA,NR,Y_LT1,M,EL\t1021 \nA,NR,Y_OPEN,M,EL\t9023 e\n",
        ("population", "Greece", 0),
    ),
    "SDMX with codes and labels in columns": (
        "data.csv",
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,unit,Unit of measure,sex,Sex,age,Age class,geo,"
        "Geopolitical entity (reporting),TIME_PERIOD,Time,OBS_VALUE,Observation value,OBS_FLAG\n"
        + "".join(
            f"dataflow,X:Y(1.0),Deaths by age,NR,Number,{sex},{age},AT,Austria,2020,,{n},,\n"
            for sex, values in zip(("F,Females", "M,Males"), COUNTS.values(), strict=True)
            for age, n in zip(
                ("Y_LT1,Less than 1 year", "Y1-4,From 1 to 4 years", "Y_GE5,5 years or over"),
                values,
                strict=True,
            )
        ),
        ("deaths", "Austria", 1),
    ),
    "SDMX with codes and labels in cells": (
        "data.csv",
        "DATAFLOW,MEASURE: Measure,SEX: Sex,AGE: Age,REF_AREA: Area,TIME_PERIOD: Time,OBS_VALUE,"
        "UNIT_MULT: Unit multiplier\n"
        + "".join(
            f"X:Y(1.0),4: Deaths,{sex},{age},AUS: Australia,2020,{n / 1000},3: Thousands\n"
            for sex, values in zip(("2: Females", "1: Males"), COUNTS.values(), strict=True)
            for age, n in zip(("0: 0", "A14: 1-4", "599: 5 and over"), values, strict=True)
        ),
        ("deaths", "Australia", 1),
    ),
    "German, with a dated heading over the sexes": (
        "12411-0006.csv",
        "Tabelle: 12411-0006\nBevölkerung: Deutschland, Stichtag, Altersjahre, Geschlecht;;;\n"
        "Fortschreibung des Bevölkerungsstandes;;;\nBevölkerungsstand (Anzahl);;;\n"
        ";Stichtag;;\n;31.12.2020;;\n;männlich;weiblich;Insgesamt\n"
        "unter 1 Jahr;1021;1011;2032\n1 bis unter 5 Jahre;4022;4012;8034\n"
        "5 Jahre und mehr;9023;9013;18036\nInsgesamt;14066;14036;28102\n__________\n"
        "© Statistisches Bundesamt, 2021\nStand: 01.07.2021 / 10:00:00\n",
        ("population", "Germany", 1),
    ),
    "Spanish, with points between thousands": (
        "9681.csv",
        "Edad;Provincias;Sexo;Periodo;Total\n"
        + "".join(
            f"{age};02 Albacete;{sex};1 de julio de 2020;{n:,}\n".replace(",", ".")
            for sex, values in zip(("Mujeres", "Hombres"), COUNTS.values(), strict=True)
            for age, n in zip(("0 años", "De 1 a 4 años", "5 y más años"), values, strict=True)
        ),
        ("population", "Albacete", 0.5),
        {"measure": "population"},
    ),
    "French, with the year in the title and years of birth": (
        "pyramide.csv",
        "Population totale par sexe et âge au 1er janvier 2020, France\n\n"
        "Année de naissance;Âge révolu;Nombre d'hommes;Nombre de femmes;Ensemble\n"
        "2019;0;1 021;1 011;2 032\n2015-2018;1 à 4 ans;4 022;4 012;8 034\n"
        "2014 ou avant;5 ou plus;9 023;9 013;18 036\n\nSource : estimations de population.\n",
        ("population", "France", 0),
    ),
    "Danish, with a row for each block's label": (
        "FOLK1A.csv",
        '"Folketal den 1. i kvartalet efter område, køn, alder og tid"\n"Enhed: Antal"\n\n'
        '" "," "," ","2020K1","2020K3"\n"Aarhus Kommune"\n" ","Mænd"\n" "," ","0 år",1021,5\n'
        '" "," ","1-4 år",4022,5\n" "," ","5 år og derover",9023,5\n" ","Kvinder"\n'
        '" "," ","0 år",1011,5\n" "," ","1-4 år",4012,5\n" "," ","5 år og derover",9013,5\n',
        ("population", "Aarhus Kommune", 0),
    ),
    "Finnish, with the measure and date in each heading": (
        "011.csv",
        '"Väestö 31.12. muuttujina Alue, Ikä, Vuosi, Sukupuoli ja Tiedot"\n\n'
        '"Alue";"Ikä";"2020 Miehet Väestö 31.12.";"2020 Naiset Väestö 31.12."\n'
        '"KU091 Helsinki";"0";1021;1011\n"KU091 Helsinki";"1 - 4";4022;4012\n'
        '"KU091 Helsinki";"5 -";9023;9013\n',
        ("population", "Helsinki", 1),
    ),
    "Norwegian, with the whole country coded": (
        "10325.csv",
        '"10325: Døde, etter region, kjønn, alder og år"\n\n'
        '"region";"kjønn";"alder";"Døde 2020"\n'
        + "".join(
            f'"0 Hele landet";"{sex}";"{age}";{n}\n'
            for sex, values in zip(("2 Kvinner", "1 Menn"), COUNTS.values(), strict=True)
            for age, n in zip(
                ("000 0 år", "001 1-4 år", "005+ 5 år eller eldre"), values, strict=True
            )
        ),
        ("deaths", "Norway", 1),
        {"place": "Norway"},
    ),
    "ages across, in a year to June": (
        "table.csv",
        "Deaths in Australia, year ended 30 June\n\n,,Age (years),,,\nYear,Sex,0,1-4,5+,All ages\n"
        ",,no.,no.,no.,no.\n2019-20,Males,1021,4022,9023,14066\n,Females,1011,4012,9013,14036\n",
        ("deaths", "Australia", 0.5),
    ),
    "sex and age in one heading": (
        "table.csv",
        "Mid-2020 population estimates\nCode,Area,F0,F1-4,F5+,M0,M1-4,M5+\n"
        "E06000001,Hartlepool,1011,4012,9013,1021,4022,9023\n",
        ("population", "Hartlepool", 0.5),
    ),
    "a line over each sex's block": (
        "table.csv",
        "Deaths by age, Ireland\nAge,2020\nMales,\n0,1021\n1-4,4022\n5+,9023\nFemales,\n0,1011\n"
        "1-4,4012\n5+,9013\n",
        ("deaths", "Ireland", 1),
    ),
    "a table for each sex": (
        "table.csv",
        "Deaths by age, Ireland\n\nMales\nAge,2020\n0,1021\n1-4,4022\n5+,9023\n\nFemales\n"
        "Age,2020\n0,1011\n1-4,4012\n5+,9013\n",
        ("deaths", "Ireland", 1),
    ),
    "totals named in a column of notes": (
        "query.txt",
        "Notes\tGender\tGender Code\tAge Groups\tAge Groups Code\tDeaths\n"
        "\tFemale\tF\t< 1 year\t1\t1011\n\tFemale\tF\t1-4 years\t1-4\t4012\n"
        "\tFemale\tF\t5+ years\t5+\t9013\nTotal\tFemale\tF\t\t\t14036\n"
        "\tMale\tM\t< 1 year\t1\t1021\n\tMale\tM\t1-4 years\t1-4\t4022\n"
        "\tMale\tM\t5+ years\t5+\t9023\nTotal\tMale\tM\t\t\t14066\nTotal\t\t\t\t\t28102\n"
        '"---"\n"States: Georgia (13)"\n"Year/Month: 2020"\n"Query Date: Feb 9, 2021"\n',
        ("deaths", "Georgia", 1),
    ),
    "labels above the table, and a column of flags": (
        "sheet.csv",
        "Extracted on 01/02/2024,,,,\nDataset:,Deaths by age and sex,,,\n"
        "Last updated:,20/01/2024,,,\n,,,,\nTime,,2020,,\nGeopolitical entity,,Malta,,\n,,,,\n"
        "SEX (Labels),Males,,Females,\nAGE (Labels),,,,\nLess than 1 year,1021,p,1011,\n"
        "From 1 to 4 years,4022,,4012,e\n5 years or over,9023,,9013,\n,,,,\nSpecial value,,,,\n"
        ":,not available,,,\nAvailable flags:,,,,\np,provisional,,,\n",
        ("deaths", "Malta", 1),
    ),
    "headings with footnotes, and rows of no age": (
        "table.csv",
        '"Population estimates on July 1, by age and gender 1 2"\n\nGeography,Canada,\n'
        'Gender 4,Women+,Men+\nAge group 3 5,2020,2020\n,Persons,\nAll ages,"14,036","14,066"\n'
        '0 years,"1,011","1,021"\n1 to 4 years,"4,012","4,022"\n5 years and older,"9,013","9,023"\n'
        'Median age,40.1,39.2\n\nFootnotes:\n1,"Estimates are final up to 2020."\n',
        ("population", "Canada", 0.5),
    ),
    "two tables side by side": (
        "table.csv",
        "Deaths in Kenya, 2020\n\nMales,,,Females,\nage,deaths,,age,deaths\n0,1021,,0,1011\n"
        "1-4,4022,,1-4,4012\n5+,9023,,5+,9013\n",
        ("deaths", "Kenya", 1),
    ),
    "a row of dashes for units, and a grand total": (
        "deaths.csv",
        "Name,Geography,Sex,Age,2020\n,,,,-\nChad,Country,F,0,1011\nChad,Country,F,1-4,4012\n"
        "Chad,Country,F,5+,9013\nChad,Country,M,0,1021\nChad,Country,M,1-4,4022\n"
        "Chad,Country,M,5+,9023\nTotal,,,,28102\n",
        ("deaths", "Chad", 1),
    ),
    "places across the columns": (
        "deaths 2020.csv",
        "Year,Sex,Age,Portugal\n2020,F,0,1011\n2020,F,1-4,4012\n2020,F,5+,9013\n2020,M,0,1021\n"
        "2020,M,1-4,4022\n2020,M,5+,9023\n",
        ("deaths", "Portugal", 1),
    ),
    "a user's own, with the sexes across": (
        "deaths.csv",
        "region,year,age,female,male\nNorth,2020,0,1011,1021\nNorth,2020,1-4,4012,4022\n"
        "North,2020,5+,9013,9023\n",
        ("deaths", "North", 1),
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout(look, layout):
    name, text, (measure, place, fraction), *answers = LAYOUTS[layout]
    seen = look({name: text}, **(answers[0] if answers else {}))
    assert seen.rows == table(measure, place)
    assert seen.select("distinct year_fraction, lexis") == [(fraction, None)]
    assert "differ" not in seen.warnings


def test_a_state_is_not_the_country_of_its_name(look):
    seen = look(LAYOUTS["totals named in a column of notes"][1])
    assert seen.select("distinct iso3, is_part") == [(None, True)]


def test_births_by_triangle_and_by_age_reached(look):
    title = "Live births by calendar year, age and birth cohort (Lexis triangles)\n"
    triangles = "Code Year Age Cohort Total\nNOR 2000 30 1970 7.5\nNOR 2000 30 1969 8.0\n"
    seen = look(title + triangles)
    assert seen.select("location_name, measure, age, lexis, value") == [
        ("Norway", "births", 30, "lower", 7.5),
        ("Norway", "births", 30, "upper", 8),
    ]
    assert list(seen.found.rows()) == [("births", "Norway", "both", 2000, 30, 15.5)]
    reached = "Norway, Period fertility rates\nYear ARDY Cohort ASFR\n2000 30 1970 0.1\n"
    assert look(reached).select("location_name, age, lexis") == [("Norway", 30, "cohort")]


def test_deaths_by_year_of_birth_alone(look):
    text = (
        "Country,Year,Year of birth,Sex,Deaths\nMali,2000,2000,F,3\nMali,2000,1999 or earlier,F,4\n"
    )
    assert look(text).select("age, age_span, lexis") == [(0, 1, "cohort"), (1, None, "cohort")]


def test_moves_in_and_out(look):
    text = "region,time,age,sex,direction,count\nA,2000,0,F,In,1\nA,2000,0,F,Out,2\n"
    assert look({"internal.csv": text}).select("measure, value") == [
        ("internal_emigration", 2),
        ("internal_immigration", 1),
    ]
