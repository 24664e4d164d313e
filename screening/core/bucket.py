"""Storage in S3 or anything that speaks it. boto3 reads `AWS_ENDPOINT_URL` and the keys itself."""

from typing import Any

from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from storages.backends.s3 import S3Storage

# A file larger than this is read through the disk, not held in memory.
IN_MEMORY_BYTES = 8 * 2**20


class BucketStorage(S3Storage):
    def get_default_settings(self) -> dict[str, Any]:
        return super().get_default_settings() | {
            # boto3's own would hold an upload for minutes while the store is down.
            "client_config": Config(
                connect_timeout=2, read_timeout=10, retries={"total_max_attempts": 2}
            ),
            "transfer_config": TransferConfig(use_threads=False),
            "max_memory_size": IN_MEMORY_BYTES,
        }
