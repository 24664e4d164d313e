"""Screening programmes: teams, rosters, screening days, referrals and reports."""
