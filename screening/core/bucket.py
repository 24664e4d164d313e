"""Storage in S3 or anything that speaks it. boto3 reads `AWS_ENDPOINT_URL` and the keys itself."""

import os
from collections.abc import Iterator
from typing import Any

from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from botocore.exceptions import ClientError
from storages.backends.s3 import S3Storage
from storages.utils import clean_name

from screening.core.storage import VersionsRemain

# A file larger than this is read through the disk, not held in memory.
IN_MEMORY_BYTES = 8 * 2**20
# How a store says that it has no versions to list, or that we may not list them.
CANNOT_LIST = (400, 403, 405, 501)


class BucketStorage(S3Storage):
    def get_default_settings(self) -> dict[str, Any]:
        # Several S3-compatible stores reject the checksums that boto3 would always send.
        checksums: dict[str, Any] = {
            name: os.environ.get(f"AWS_{name.upper()}", "when_required")
            for name in ("request_checksum_calculation", "response_checksum_validation")
        }
        return super().get_default_settings() | {
            # boto3's own would hold an upload for minutes while the store is down.
            "client_config": Config(
                connect_timeout=2, read_timeout=10, retries={"total_max_attempts": 2}, **checksums
            ),
            "transfer_config": TransferConfig(use_threads=False),
            "max_memory_size": IN_MEMORY_BYTES,
        }

    def delete(self, name: str) -> None:
        """Removes every version too. Raises `VersionsRemain` if the bucket will not allow that."""
        client, key = self.connection.meta.client, self._normalize_name(clean_name(name))
        is_versioned = False
        try:
            answer = client.delete_object(Bucket=self.bucket_name, Key=key)
            is_versioned = bool(answer.get("DeleteMarker"))
        except ClientError as error:
            if _status(error) != 404:
                raise
        try:
            # Markers go last: without its marker, a version that is left would be current again.
            for part in ("Versions", "DeleteMarkers"):
                versions = [each for each in self._listed(key, part) if each["Key"] == key]
                if not versions and not is_versioned:
                    return
                is_versioned = True
                for each in versions:
                    client.delete_object(
                        Bucket=self.bucket_name, Key=key, VersionId=each["VersionId"]
                    )
        except ClientError as error:
            if _status(error) not in CANNOT_LIST:
                raise
            if is_versioned:
                raise VersionsRemain(error.response["Error"].get("Code", "")) from error

    def hidden_names(self) -> set[str]:
        """Files that were deleted, but whose earlier versions can still be read."""
        try:
            marked = {each["Key"] for each in self._listed("", "DeleteMarkers") if each["IsLatest"]}
        except ClientError as error:
            if _status(error) in CANNOT_LIST:
                return set()
            raise
        return {each["Key"] for each in self._listed("", "Versions") if each["Key"] in marked}

    def _listed(self, prefix: str, part: str) -> Iterator[dict[str, Any]]:
        pages = self.connection.meta.client.get_paginator("list_object_versions")
        for page in pages.paginate(Bucket=self.bucket_name, Prefix=prefix):
            yield from page.get(part, [])


def _status(error: ClientError) -> int:
    return error.response["ResponseMetadata"]["HTTPStatusCode"]
