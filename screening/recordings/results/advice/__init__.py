"""The next step after a check. Pages, reports, mail and the queue all show what `advise` says."""
