"""`up --lan`: HTTPS on the local network, because a phone allows its microphone only then."""

import argparse
import io
import os
import socket
from functools import partial
from ipaddress import IPv4Address

from screening.core.environment import data_dir, private_folder
from screening.launch.plan import LaunchError, Plan

# Reserved for documentation. Connecting a UDP socket only picks a route, and sends nothing.
ANY_REMOTE_ADDRESS = ("192.0.2.1", 9)
BLACK_ON_WHITE, PLAIN = "\033[30;107m", "\033[0m"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lan",
        nargs="?",
        const=True,
        type=IPv4Address,
        metavar="ADDRESS",
        help="serve HTTPS to phones on your network, at this computer's address or the given one",
    )


def configure(options: argparse.Namespace, plan: Plan) -> None:
    if options.lan is None:
        return
    from screening.launch.certificate import certificate_for

    address = own_address() if options.lan is True else options.lan
    _check_is_ours(address)
    certificate = certificate_for(address, private_folder(private_folder(data_dir()) / "lan"))
    plan.scheme, plan.host, plan.public_host = "https", str(address), str(address)
    plan.web_arguments += ["--certfile", str(certificate.path), "--keyfile", str(certificate.path)]
    plan.when_ready.append(partial(_announce, plan, certificate.fingerprint))
    os.environ["LUBDUB_SITE_URL"] = plan.url


def own_address() -> IPv4Address:
    try:
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.connect(ANY_REMOTE_ADDRESS)
            return IPv4Address(probe.getsockname()[0])
    except OSError as error:
        raise LaunchError(
            "This computer's network address could not be found. "
            "Join the phone's Wi-Fi, or give the address: --lan 192.168.1.20"
        ) from error


def qr_text(url: str) -> str:
    """Dark modules are drawn, two rows to a line."""
    from qrcode import QRCode

    code, text = QRCode(border=2), io.StringIO()
    code.add_data(url)
    code.print_ascii(text)
    return text.getvalue()


def _check_is_ours(address: IPv4Address) -> None:
    message = f"{address} is not an address of this computer. Leave it out to have one found."
    if address.is_unspecified or address.is_multicast:
        raise LaunchError(message)
    try:
        socket.create_server((str(address), 0)).close()
    except OSError as error:
        raise LaunchError(message) from error


def _announce(plan: Plan, fingerprint: str) -> None:
    print("On a phone on the same Wi-Fi, scan this code:\n")
    # Set colours, since some cameras cannot read a code that a dark terminal has inverted.
    start, end = (BLACK_ON_WHITE, PLAIN) if os.isatty(1) else ("", "")
    for line in qr_text(f"{plan.url}/").splitlines():
        print(f"  {start}{line}{end}")
    print(
        "\nThe phone will warn that it does not know the certificate, which this computer made.\n"
        'Choose "Advanced" or "Show details", and go on. Its SHA-256 fingerprint is\n'
        f"{fingerprint}\n"
    )
