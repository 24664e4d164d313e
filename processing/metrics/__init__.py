"""AUROC, calibration, bootstrap intervals and paired tests."""
