models:
  - name: int_fertility_offers
    description: One row per place and year with fertility by age, in every dataset.
    config:
      meta:
        reads_other_datasets: to_borrow
