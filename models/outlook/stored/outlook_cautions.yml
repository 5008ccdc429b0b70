models:
  - name: outlook_cautions
    description: One row per place, mart and reason for care. Read marts.cautions.
