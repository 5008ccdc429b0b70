models:
  - name: stg_hmd__places
    description: One row per population of the HMD.
