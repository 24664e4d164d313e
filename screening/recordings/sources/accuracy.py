"""A source's own measured accuracy, for result pages."""

from dataclasses import dataclass

from processing.metrics.bootstrap import Figure
from screening.recordings.models import Recording


@dataclass(frozen=True)
class SourceAccuracy:
    """For one answered recording, by models that had not been trained on its person."""

    sensitivity: Figure
    specificity: Figure
    """The `count` of each is in recordings."""
    people_with: int
    people_without: int
    is_of_diagnoses: bool
    """Measured against diagnoses, such as an echo's, rather than against murmurs heard."""


def measured_accuracy(recording: Recording) -> SourceAccuracy | None:
    """Of the model that gave this recording's answer, on its source. None with too few labels."""
    source, analysis = recording.assigned_source, recording.analysis
    measured = source and analysis and source.accuracy.get(analysis.result.get("model"))
    if not measured:
        return None
    figures = {name: Figure(**measured[name]) for name in ("sensitivity", "specificity")}
    return SourceAccuracy(**measured | figures)
