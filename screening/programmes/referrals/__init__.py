"""Referrals for an echocardiogram or an ECG, followed to the result."""
