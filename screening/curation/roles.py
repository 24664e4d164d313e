from screening.accounts.roles import Role

CURATORS = (Role.CURATOR, Role.ADMINISTRATOR)
FEATURE_READERS = (Role.CLINICIAN, *CURATORS)
