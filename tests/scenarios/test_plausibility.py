import pytest

from tests.support import failing_rows


@pytest.mark.parametrize(
    ("population", "poadr", "cautioned_place", "faults"),
    [(500, 30, 2, 0), (0, 30, 2, 1), (20_000, 30, 2, 1), (500, 130, 2, 1), (0, 130, 1, 0)],
)
def test_the_check_on_scenarios(population, poadr, cautioned_place, faults):
    rows = f"""select 'd' as dataset, 1 as location_id, 's' as scenario, 2100 as year, *
        from (values ('baseline', 1000, 20), ('scenario', {population}, {poadr}))
        as rows (variant, population, poadr)"""
    cautions = f"(select 'd' as dataset, {cautioned_place} as location_id)"
    assert len(failing_rows("scenarios_are_believable", rows, cautions=cautions)) == faults
