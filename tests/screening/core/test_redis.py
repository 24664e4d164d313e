"""The broker and the cache, against a real Redis behind TLS."""

import math
import shutil
from ipaddress import IPv4Address

import pytest

from screening.celery import BROKER_ERRORS, app
from screening.core.addresses import redis_url
from screening.core.cache import OptionalRedisCache
from screening.launch.certificate import certificate_for
from screening.operations.health import cache_answers
from tests.support.live_site import free_port
from tests.support.services import private_redis


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    """The port of a Redis whose certificate is for 127.0.0.1, and the file to trust it by."""
    if not shutil.which("redis-server"):
        pytest.skip("needs redis-server")
    folder, port = tmp_path_factory.mktemp("private ca"), free_port()
    pem = certificate_for(IPv4Address("127.0.0.1"), folder).path
    options = ["--tls-port", port, "--tls-cert-file", pem, "--tls-key-file", pem]
    with private_redis(folder, *options, "--tls-auth-clients", "no"):
        yield port, str(pem)


@pytest.fixture
def use_cache(settings, monkeypatch):
    monkeypatch.setattr(OptionalRedisCache, "logged_s", -math.inf)

    def use(url):
        backend = "screening.core.cache.OptionalRedisCache"
        settings.CACHES = {"default": {"BACKEND": backend, "LOCATION": url}}

    return use


def broker_answers(url):
    try:
        with app.connection_for_write(url) as broker:
            broker.ensure_connection(max_retries=0)
    except BROKER_ERRORS:
        return False
    return True


@pytest.mark.parametrize(
    ("address", "names_ca", "is_trusted"),
    [
        ("127.0.0.1:{}/0", True, True),
        ("127.0.0.1:{}/0?ssl_cert_reqs=CERT_REQUIRED", True, True),
        ("127.0.0.1:{}/0", False, False),
        ("localhost:{}/0", True, False),
    ],
    ids=["a private CA", "Celery's spelling", "an unknown CA", "another host's certificate"],
)
def test_the_broker_and_the_cache_both_verify(
    tls, use_cache, caplog, address, names_ca, is_trusted
):
    port, ca_file = tls
    url = redis_url(f"rediss://{address.format(port)}", ca_file if names_ca else "")
    use_cache(url)
    assert (broker_answers(url), cache_answers()) == (is_trusted, is_trusted)
    assert ("CERTIFICATE_VERIFY_FAILED" in caplog.text) != is_trusted


def test_a_cache_that_takes_no_writes_is_logged_once_and_named_by_health(
    tmp_path, use_cache, caplog, client, db, monkeypatch
):
    working = {"broker": True, "worker": True}
    monkeypatch.setattr("screening.operations.health.queue_answers", lambda: working)
    assert client.get("/healthz").status_code == 200
    with private_redis(tmp_path, "--maxmemory", "1") as full:
        use_cache(full.url)
        answers = [client.get("/healthz") for _ in range(2)]
    assert answers[1].status_code == 503
    assert [part for part, works in answers[1].json().items() if not works] == ["cache"]
    assert caplog.text.count("rate limits are off") == 1
