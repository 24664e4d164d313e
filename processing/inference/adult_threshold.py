"""How far an adult's murmur threshold lies from the usual one, in log-odds.

The settings were chosen on BMD-HS and on PhysioNet's normal adults.
"""

import numpy as np

from processing.arrays import Floats
from processing.inference import quality
from processing.inference.feature_columns import COLUMN

# By how far S1 and S2 stand over the noise. A very clean recording shows the flow in a healthy
# heart too, so it needs more evidence. In a noisier one, what shows at all means more, until the
# beat is so faint that the noise itself could pass for a murmur.
SOUNDS_DB, SYSTOLIC_SHIFTS = (4.5, 6, 8, 13), (0, -0.25, -0.25, 0.8)
# A healthy heart makes no murmur in diastole, however clean the recording.
DIASTOLIC_SCORES, DIASTOLIC_SHIFT = (-2.5, -1), -0.45


def adult_shifts(rows: Floats) -> Floats:
    systolic = np.interp(quality.sounds_db(rows), SOUNDS_DB, SYSTOLIC_SHIFTS)
    diastolic = np.interp(rows[:, COLUMN["portrait_diastolic_score"]], DIASTOLIC_SCORES, (0, 1))
    return (1 - diastolic) * systolic + diastolic * DIASTOLIC_SHIFT
