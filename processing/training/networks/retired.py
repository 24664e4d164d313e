"""Settings of the two-stage training of `starter-2`. Nothing reads them but released programs."""

EXTREMES_RATE, EXTREMES_SHARE = 2e-3, 0.25
