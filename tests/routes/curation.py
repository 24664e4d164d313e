from screening.curation.models import Job
from screening.recordings.analysis.model_versions import starter_version
from screening.recordings.sources.naming import named_source


def job_id(world):
    result = {"imported": 0, "duplicates": 0, "skipped": [], "warnings": []}
    result |= {"labels": {}, "sources": {}, "licences": {}}
    return Job.objects.create(kind="import", status="done", result=result).pk


def version_id(world):
    return starter_version().pk


def source_id(world):
    return named_source("clinic").pk
