import pytest

from tests.support import failing_rows, model_properties
from validation import longevity as validation


def one(warehouse, query):
    return warehouse.execute(query).fetchall()[0]


def test_every_country_of_the_demo_has_a_cost_or_a_reason(demo_warehouse):
    countries, priced, explained = one(
        demo_warehouse,
        """select (select count(*) from marts.locations where is_country),
            (select count(*) from marts.longevity_cost),
            (select count(location_id) from meta.coverage where mart = 'longevity_cost')""",
    )
    assert priced + explained == countries
    assert priced >= countries - 1


def test_the_first_support_ratio_counts_ages_20_to_64(demo_warehouse):
    (largest,) = one(
        demo_warehouse,
        """select max(abs(support_ratio - heads) + abs(needs_weighted_support_ratio - needs))
        from marts.support_ratios join (
            select location_id, year,
                40 * sum(population) filter (age between 20 and 64) / sum(population) as heads,
                heads * sum(population)
                    / sum(population * if(age < 20, 0.72, if(age < 65, 1, 1.27))) as needs
            from marts.population group by location_id, year
        ) using (location_id, year)
        where year = base_year and labour_profile = 'ages_20_64'""",
    )
    assert largest < 1e-9


def test_at_a_high_discount_rate_the_total_is_the_sum_of_the_published_ratios(demo_warehouse):
    (largest,) = one(
        demo_warehouse,
        """select max(abs(total_hours - summed)) from marts.longevity_sensitivity join (
            select location_id, sum(if(scenario = 'forecast_mortality', 1, -1) * support_ratio
                * (1.005 / 1.05) ^ (year - base_year)) as summed
            from marts.support_ratios group by location_id
        ) using (location_id) where growth_percent = 0.5 and discount_percent = 5""",
    )
    assert largest < 0.03


@pytest.mark.parametrize(
    ("mart", "damage"),
    [
        ("mortality_fits", "bic + 1 as bic"),
        ("mortality_fits", "false as converged"),
        ("mortality_model_selection", "true as is_chosen"),
        ("mortality_parameters", "value + 0.001 as value"),
        ("mortality_forecast", "e0 + 50 as e0"),
        ("mortality_backtest", "101 as coverage_95"),
        ("labour_profiles", "participation_rate * 2 as participation_rate"),
        ("support_ratios", "'forecast_mortality' as scenario"),
        ("longevity_cost", "-total as offset_all_ages"),
        ("longevity_cost", "terminal_support_ratio + 0.01 as terminal_support_ratio"),
    ],
)
def test_the_data_tests_find_damage(demo_warehouse, tmp_path, mart, damage):
    tests = [pair for each in model_properties(mart)["data_tests"] for pair in each.items()]
    test, definition = [pair for pair in tests if "severity" not in pair[1].get("config", {})][-1]
    path = tmp_path / "rows.parquet"
    demo_warehouse.table(f"marts.{mart}").df().to_parquet(path)
    assert failing_rows(test, f"from '{path}'", **definition["arguments"]).empty
    damaged = f"select * replace ({damage}) from '{path}'"
    assert not failing_rows(test, damaged, **definition["arguments"]).empty


def test_support_ratios_are_the_papers(real_warehouse, shared):
    compared = validation.support_ratios(real_warehouse, shared).query("dataset == 'wpp2019'")
    assert len(compared) == 14
    assert (compared.ours_2010 - compared.support_2010).abs().median() < 0.7
    assert (compared.ours_2050 - compared.support_2050).abs().median() < 0.7
    assert (compared.total - compared.paper_total).abs().median() < 1


def test_hmd_countries_borrow_fertility_and_say_so(real_warehouse):
    query = "select count(*), list(distinct fertility_dataset) from marts.longevity_cost"
    assert one(real_warehouse, f"{query} where dataset = 'hmd'") == (8, ["wpp2019"])


def test_portugals_noisy_residual_is_not_held_for_ever(real_warehouse):
    query = """select migration_ages, terminal_support_ratio from marts.longevity_cost
        where dataset = 'wpp2019' and iso3 = 'PRT'"""
    assert one(real_warehouse, query) == ("model_schedule", pytest.approx(17.1, abs=0.7))


def test_paths_head_for_their_terminal_states(real_warehouse):
    """By 2200 a path grows at its terminal rate, or in that direction and ever nearer to it."""
    countries, strays = one(
        real_warehouse,
        """with paths as (
            select dataset, location_id, year, terminal_growth_rate as terminal, iso3,
                ln(population / lag(population, 30) over years) / 30 as growth
            from marts.support_ratios join marts.longevity_cost using (dataset, location_id, iso3)
            where scenario = 'forecast_mortality' and terminal_state = 'stable'
            window years as (partition by dataset, location_id order by year)
        ), gaps as (
            select iso3, bool_and(growth * terminal > 0) as same_direction,
                max(abs(growth - terminal)) filter (year = 2140) as earlier,
                max(abs(growth - terminal)) filter (year = 2200) as last
            from paths where year in (2140, 2200) group by dataset, iso3
        )
        select count(*),
            list(iso3) filter (last > 0.001 and not (same_direction and last < earlier))
        from gaps""",
    )
    assert countries > 100
    assert strays is None


def test_a_cost_that_rests_on_falling_life_expectancy_says_so(real_warehouse):
    (cautioned,) = one(
        real_warehouse,
        """select list(iso3) from marts.cautions where dataset = 'wpp2019'
        and mart = 'longevity_cost' and reason = 'mortality_forecast_falls'""",
    )
    assert "LSO" in cautioned
    assert not set(cautioned) & set(validation.TOTAL_EFFECTS)
