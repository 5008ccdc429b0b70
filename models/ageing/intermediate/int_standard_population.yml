models:
  - name: int_standard_population
    description: 'One row per dataset and age: the age structure that standardises deaths.'
