"""One retraining run: a candidate for the shared model, and one for each source."""

from typing import Any

from processing.progress import Progress
from screening.curation.choices import SKIPPED, Verdict
from screening.curation.models import Job
from screening.curation.retraining import retirement
from screening.curation.retraining.shared_candidate import retrain_shared
from screening.curation.retraining.source_candidates import retrain_source
from screening.curation.retraining.source_labels import load_source_labels
from screening.curation.retraining.training_data import bring_up_to_date

# The first of these that any candidate reached speaks for the run.
DECISIONS = (Verdict.PROMOTED, Verdict.AWAITING_APPROVAL, Verdict.KEPT, SKIPPED)


def run_retraining(job: Job, progress: Progress) -> dict[str, Any]:
    """Each candidate is stored in one last step, so a crash leaves no model half promoted."""
    retired = retirement.retire_withdrawn()
    retirement.drop_unwanted_diagnoses()
    bring_up_to_date(progress)
    shared = retrain_shared(job.options, progress)
    progress("Gathering each source's labels", 0, 0)
    sources = [
        retrain_source(labels, job.options, progress)
        for labels in load_source_labels()
        if labels.examples or labels.left_out or labels.source.accuracy
    ]
    retirement.drop_outdated()
    parts = {"shared": shared, "sources": sources, "retired": retired}
    return {"result": _headline(shared, sources) | parts}


def _headline(shared: dict[str, Any], sources: list[dict[str, Any]]) -> dict[str, Any]:
    """`live` is always the shared model."""
    leading = min([shared, *sources], key=lambda each: DECISIONS.index(each["decision"]))
    headline = {key: leading[key] for key in shared} | {"live": shared["live"]}
    alike = [each for each in sources if each["decision"] == leading["decision"]]
    reasons = [f"{each['source']}: {each['reason']}" for each in alike]
    if leading is shared:
        reasons.insert(0, f"Shared model: {shared['reason']}" if alike else shared["reason"])
    return headline | {"reason": " ".join(reasons)}
