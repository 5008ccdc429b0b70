"""Life expectancy by year of birth."""

from agewise.warehouse.plan import wanted_topics


def one(warehouse, query):
    return warehouse.execute(query).fetchall()[0]


def test_a_cohort_that_has_died_lived_as_its_counted_deaths_say(real_warehouse):
    """Swedish women who were 65 in 1900 had hardly a migrant among them."""
    ex, lower, upper = one(
        real_warehouse,
        """select ex, lower_95, upper_95 from marts.cohort_life_expectancy
        where dataset = 'hmd' and iso3 = 'SWE' and birth_year = 1835
            and sex = 'female' and age = 65""",
    )
    (counted,) = one(
        real_warehouse,
        """select weighted_avg(age + 0.5, deaths) - 65 from marts.deaths
        where dataset = 'hmd' and iso3 = 'SWE' and sex = 'female' and age >= 65
            and year - age in (1835, 1836)""",
    )
    assert lower == ex == upper
    assert abs(ex - counted) < 0.1


def test_living_cohorts_outlive_the_period_table_within_an_interval(demo_warehouse):
    assert one(
        demo_warehouse,
        """select count(*), bool_and(cohorts.ex > periods.ex and cohorts.ex between
            lower_95 + 0.3 and upper_95 - 0.3)
        from marts.cohort_life_expectancy as cohorts
        join marts.life_tables as periods using (location_id, sex, age)
        where year = birth_year + age and year = 2030 and age in (0, 65)""",
    ) == (12 * 2 * 2, True)


def test_cohorts_live_through_the_outlooks_rates(demo_warehouse):
    """Those who are 80 in 2040, by a plain product of survival along the diagonal."""
    ex, model, summed = one(
        demo_warehouse,
        """with diagonal as (
            select age, avg(mx) as mx from marts.outlook_mortality
            where iso3 = 'XAA' and sex = 'male' and age >= 80 and year - age in (1960, 1961)
            group by age
        ), survivors as (
            select *, exp(mx - sum(mx) over (order by age)) as alive from diagonal
        )
        select ex, model, (select sum(alive * if(age = 100, 1, 1 - exp(-mx)) / mx) from survivors)
        from marts.cohort_life_expectancy
        where iso3 = 'XAA' and sex = 'male' and age = 80 and birth_year = 1960""",
    )
    assert model == "source"
    assert abs(ex - summed) < 0.02


def test_the_papers_settings_keep_its_model(real_warehouse):
    query = "select list(distinct model) from marts.cohort_life_expectancy"
    assert one(real_warehouse, query) == (["common_factor"],)


def test_the_topic_mortality_still_gives_cohorts():
    assert "outlook" in wanted_topics(["mortality"])
    assert "outlook" not in wanted_topics(["fertility"])
