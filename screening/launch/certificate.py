"""A self-signed certificate for one local address. It is kept, so a phone is warned only once."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from ipaddress import IPv4Address
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

# Apple's devices refuse a server certificate that lasts much over a year.
LIFETIME = timedelta(days=365)
RENEW_WITHIN = timedelta(days=30)
# A phone's clock may be behind.
CLOCK_SLACK = timedelta(days=1)


@dataclass(frozen=True)
class Certificate:
    path: Path
    """The private key and the certificate, in one file so that they cannot get out of step."""
    fingerprint: str


def certificate_for(address: IPv4Address, folder: Path) -> Certificate:
    path = folder / f"{address}.pem"
    certificate = _still_good(path) or _make(address, path)
    return Certificate(path, certificate.fingerprint(hashes.SHA256()).hex(":").upper())


def _still_good(path: Path) -> x509.Certificate | None:
    try:
        certificate = x509.load_pem_x509_certificate(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None
    is_fresh = certificate.not_valid_after_utc > datetime.now(UTC) + RENEW_WITHIN
    return certificate if is_fresh else None


def _make(address: IPv4Address, path: Path) -> x509.Certificate:
    """It is no authority, so a phone that trusts it trusts nothing else by it."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, f"Lubdub at {address}")])
    start = datetime.now(UTC) - CLOCK_SLACK
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(start)
        .not_valid_after(start + LIFETIME)
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(address)]), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.touch(mode=0o600)
    path.write_bytes(secret + certificate.public_bytes(pem))
    return certificate
