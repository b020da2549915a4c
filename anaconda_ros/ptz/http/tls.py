"""The TLS settings of one device, and what to tell an installer when a handshake fails."""

import os
import ssl

from anaconda_ros.ptz.address import Address

TLS_OPTIONS = ("ca", "verify", "tls")

_LEGACY_CIPHERS = "ALL:!aNULL:!eNULL:@SECLEVEL=0"  # all that both encrypt and authenticate, with keys of any size
_LEGACY_SERVER_CONNECT = 0x4  # for servers without RFC 5746; Python names this option only from 3.12
_WEAK_CERTIFICATE = (66, 67, 68)  # OpenSSL's codes for a short key, a short key of its authority, and a weak hash
_LEGACY_ADVICE = "; if its firmware is old, allow weak encryption for this camera with the option tls=legacy"


def tls_context(address: Address, secure: bool) -> ssl.SSLContext | None:
    """Return the settings that the URL's options ask for, or None if its scheme has no TLS."""
    if not secure:
        if any(key in address.query for key in TLS_OPTIONS):
            raise address.error(f"ca, verify and tls are options of {address.scheme}s://")
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    _set_trust(context, address)
    kind = address.query.get("tls", "modern")
    if kind not in ("modern", "legacy"):
        raise address.error("tls must be modern or legacy")
    if kind == "legacy":
        context.set_ciphers(_LEGACY_CIPHERS)
        context.minimum_version = ssl.TLSVersion.MINIMUM_SUPPORTED
        context.options |= _LEGACY_SERVER_CONNECT
    return context


def explain_handshake(error: OSError, context: ssl.SSLContext) -> str:
    """Say why a handshake failed, and which option may help."""
    is_legacy = context.minimum_version == ssl.TLSVersion.MINIMUM_SUPPORTED and context.security_level == 0
    advice = "" if is_legacy else _LEGACY_ADVICE
    if isinstance(error, ssl.SSLCertVerificationError):
        if error.verify_code not in _WEAK_CERTIFICATE:
            advice = "; see the option ca"
        return f"its TLS certificate is not trusted ({error.verify_message}){advice}"
    reason = getattr(error, "reason", None) or "it hung up"  # as some do when they know none of our ciphers
    if reason == "WRONG_VERSION_NUMBER":
        advice = f"; check that this port uses TLS{advice}"
    return f"the TLS handshake failed ({reason}){advice}"


def _set_trust(context: ssl.SSLContext, address: Address) -> None:
    verify = address.flag("verify", True)
    ca_file = address.query.get("ca")
    if ca_file is not None and not (verify and ca_file):
        raise address.error("ca must name a file, and cannot go with verify=false")
    if not verify:
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
    elif ca_file:
        try:
            context.load_verify_locations(os.path.expanduser(ca_file))
        except (OSError, ValueError):
            raise address.error(f"{ca_file} is not a readable file of PEM certificates") from None
    else:
        context.load_default_certs()
