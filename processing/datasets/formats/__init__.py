"""The files that other tools write: Label Studio, Audacity and WFDB."""
